/** Checks the installed versions against the releases whose behaviour `migrate` knows. */

import { locate, type SourceFile } from '../../source/project.js';

type Version = [major: number, minor: number, patch: number];

/**
 * The installed version of a package for `file`, or else the lowest that its `package.json` allows.
 */
export function versionOf(name: string, file: SourceFile): Version | undefined {
  const { settings } = file.project;
  const entry = locate(file, name);
  const own = settings.packageOf(file.path);
  const text =
    (entry && settings.versionOf(entry)) ??
    own?.dependencies?.[name] ??
    own?.devDependencies?.[name];
  const [found, major, minor = 0, patch = 0] =
    /(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(text ?? '') ?? [];
  return found ? [Number(major), Number(minor), Number(patch)] : undefined;
}

const isBefore = (version: Version, other: Version): boolean =>
  (version.map((part, index) => part - (other[index] as number)).find(Boolean) ?? 0) < 0;

/**
 * The first supported release of each InversifyJS major. Earlier ones differ in inheritance,
 * optional properties and scopes.
 */
const FIRST_KNOWN: Record<number, Version> = { 6: [6, 1, 5], 7: [7, 10, 0], 8: [8, 0, 0] };

/** Warnings about unsupported versions of InversifyJS or TypeScript in the project of `file`. */
export function versionDoubts(library: string, file: SourceFile): string[] {
  const doubts: string[] = [];
  const inversify = library === 'inversify' && versionOf(library, file);
  const first = inversify && FIRST_KNOWN[inversify[0]];
  if (inversify && (!first || isBefore(inversify, first)))
    doubts.push(
      `InversifyJS ${inversify.join('.')} differs from the releases that migrate knows, which begin at 6.1.5, 7.10 and 8. Check inheritance, optional properties and scopes with compareGraphs().`,
    );
  const typescript = versionOf('typescript', file);
  if (typescript && isBefore(typescript, [5, 3, 0]))
    doubts.push(
      `the types of fluent-di need TypeScript 5.3 or later, and this project has ${typescript.join('.')}. Upgrade it.`,
    );
  return doubts;
}
