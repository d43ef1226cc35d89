/** What the `package.json` and the `tsconfig.json` above a file say. */

import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { parse } from 'jsonc-parser';
import type { Host } from './host.js';

export interface Package {
  folder: string;
  name?: string;
  version?: string;
  imports?: Record<string, unknown>;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

/** The folders are absolute. */
export interface CompilerOptions {
  rootDir?: string;
  outDir?: string;
  strict?: boolean;
  strictNullChecks?: boolean;
  verbatimModuleSyntax?: boolean;
  emitDecoratorMetadata?: boolean;
}

interface TsConfig {
  extends?: string | string[];
  references?: { path: string }[];
  compilerOptions?: CompilerOptions;
  files?: string[];
  include?: string[];
}

const readJson = <T>(host: Host, path: string): Partial<T> =>
  parse(String(host.bytesOf(path)).replace(/^\uFEFF/, '')) ?? {};

function configAt(host: Host, from: string, name: string): string | undefined {
  const bases =
    name.startsWith('.') || isAbsolute(name)
      ? [resolve(dirname(from), name)]
      : (createRequire(from).resolve.paths(name) ?? []).map((folder) => resolve(folder, name));
  return bases
    .flatMap((base) => [base, `${base}.json`, join(base, 'tsconfig.json')])
    .find((path) => host.bytesOf(path));
}

/** A config that only refers to others, as Vite's does, has their options. */
function optionsIn(
  host: Host,
  path: string | undefined,
  seen = new Set<string>(),
): CompilerOptions {
  if (!path || seen.has(path)) return {};
  seen.add(path);
  const config = readJson<TsConfig>(host, path);
  const own = { ...config.compilerOptions };
  for (const key of ['rootDir', 'outDir'] as const) {
    if (own[key] !== undefined) own[key] = resolve(dirname(path), own[key]);
  }
  const referenced = (config.references ?? []).map((each) => each.path).reverse();
  const isHollow = !config.compilerOptions && !config.extends;
  const bases = isHollow ? referenced : [config.extends ?? []].flat();
  return Object.assign(
    {},
    ...bases.map((name) => optionsIn(host, configAt(host, path, name), seen)),
    own,
  );
}

/** Finds the nearest file of a name above a folder, and reads each such file once. */
function nearest<T>(
  host: Host,
  name: string,
  read: (path: string) => T,
): (folder: string) => T | undefined {
  const known = new Map<string, T | undefined>();
  function above(folder: string): T | undefined {
    if (!known.has(folder)) {
      const [path, parent] = [join(folder, name), dirname(folder)];
      if (host.bytesOf(path)) known.set(folder, read(path));
      else known.set(folder, parent === folder ? undefined : above(parent));
    }
    return known.get(folder);
  }
  return above;
}

/** Goes by the folders that a config names, up to their first wildcard. */
function covers(host: Host, path: string, file: string): boolean {
  const { files, include = files ? [] : ['.'] } = readJson<TsConfig>(host, path);
  return [...(files ?? []), ...include]
    .map((pattern) => resolve(dirname(path), pattern.replace(/[^/]*[*?].*/, '')))
    .some((place) => file === place || file.startsWith(place + sep));
}

/** The config that a file is compiled with, if its `tsconfig.json` leaves that to one that it refers to. */
export function referencedConfigOf(host: Host, file: string): string | undefined {
  const path = nearest(host, 'tsconfig.json', (found) => found)(dirname(file));
  if (!path || covers(host, path, file)) return undefined;
  const { references = [] } = readJson<TsConfig>(host, path);
  return references
    .map((each) => configAt(host, path, resolve(dirname(path), each.path)))
    .find((each) => each && covers(host, each, file));
}

export class Settings {
  readonly #packages: (folder: string) => Package | undefined;
  readonly #options: (folder: string) => CompilerOptions | undefined;

  constructor(host: Host) {
    this.#packages = nearest(host, 'package.json', (path) => ({
      ...readJson<Package>(host, path),
      folder: dirname(path),
    }));
    this.#options = nearest(host, 'tsconfig.json', (path) => optionsIn(host, path));
  }

  packageOf(path: string): Package | undefined {
    return this.#packages(dirname(path));
  }

  /** A package may have further manifests in its folders, which give only a module type. */
  versionOf(path: string): string | undefined {
    const found = this.packageOf(path);
    return found && (found.version ?? this.versionOf(found.folder));
  }

  compilerOptionsFor(path: string): CompilerOptions | undefined {
    return this.#options(dirname(path));
  }
}
