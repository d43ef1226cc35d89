/** Which files belong to a program: those of its package, and of the workspace's packages that depend on that. */

import { basename, dirname, join } from 'node:path';
import { distinct } from './collections.js';
import { isSource } from './files.js';
import { isInside } from './paths.js';
import type { Project } from './project.js';
import type { Package } from './settings.js';

/** Files with scripts inside, which no tool here can parse. */
const COMPONENT = /\.(vue|svelte|astro)$/;

function workspaceOf(project: Project, member: Package | undefined): string | undefined {
  if (!member) return undefined;
  const { folder } = member;
  const isRoot =
    'workspaces' in member || project.host.bytesOf(join(folder, 'pnpm-workspace.yaml'));
  if (isRoot) return folder;
  const isTop = dirname(folder) === folder;
  return isTop ? undefined : workspaceOf(project, project.settings.packageOf(folder));
}

const needs = (user: Package, { name = '' }: Package): boolean =>
  [user.dependencies, user.devDependencies, user.peerDependencies].some((each) => each?.[name]);

function withDependents(project: Project, packages: Package[]): Set<Package> {
  const members = distinct(packages.flatMap((each) => workspaceOf(project, each) ?? []))
    .flatMap((folder) => project.host.filesBelow(folder))
    .filter((path) => basename(path) === 'package.json')
    .flatMap((path) => project.settings.packageOf(path) ?? []);
  const all = new Set(packages);
  for (const used of all) for (const user of members) if (needs(user, used)) all.add(user);
  return all;
}

/** The source files in the same packages as `paths`, without compiler output. */
export function filesBeside(project: Project, paths: string[]): string[] {
  const { host, settings } = project;
  const packages = paths.map((path) => settings.packageOf(path));
  const folders = distinct(paths.map((path, at) => packages[at]?.folder ?? dirname(path)));
  const outputs = distinct(
    paths.flatMap((path) => settings.compilerOptionsFor(path)?.outDir ?? []),
  ).filter((output) => !folders.some((folder) => isInside(output, folder)));
  const isOutput = (path: string): boolean => outputs.some((output) => isInside(output, path));
  // A `package.json` without a name only sets the module type, and does not start a new package.
  const isMember = (path: string): boolean => {
    const owner = settings.packageOf(path);
    return packages.includes(owner) || (!!owner && !owner.name && isMember(owner.folder));
  };
  return distinct(folders.flatMap((folder) => host.filesBelow(folder))).filter(
    (path) => (isSource(path) || COMPONENT.test(path)) && isMember(path) && !isOutput(path),
  );
}

/** Like `filesBeside`, plus the files of the workspace packages that depend on those packages. */
export function filesAround(project: Project, paths: string[]): string[] {
  const { settings } = project;
  const own = distinct(paths.flatMap((path) => settings.packageOf(path) ?? []));
  const dependents = [...withDependents(project, own)].filter((each) => !own.includes(each));
  const manifests = dependents.map(({ folder }) => join(folder, 'package.json'));
  return filesBeside(project, [...paths, ...manifests]);
}
