/** Path arithmetic, without a look at the disk. Tests pass `path.win32` as the last argument. */

import native, { type PlatformPath } from 'node:path';

export const slashed = (path: string, { sep }: PlatformPath = native): string =>
  path.split(sep).join('/');

export const isInstalled = (path: string, system: PlatformPath = native): boolean =>
  slashed(path, system).includes('/node_modules/');

/**
 * Normalises a path, so that each file has exactly one spelling. On Windows, a glob gives forward
 * slashes, an editor gives a lower-case drive letter, and a module resolver may put `\\?\` in
 * front.
 */
export function canonical(path: string, system: PlatformPath = native): string {
  return system
    .resolve(path)
    .replace(/^\\\\\?\\UNC\\/, '\\\\')
    .replace(/^(?:\\\\\?\\)?([a-z]:)/i, (_, drive) => drive.toUpperCase());
}

/** The relative path from `folder` to `path`, with forward slashes. `undefined` across drives. */
function wayTo(folder: string, path: string, system: PlatformPath): string | undefined {
  const rootOf = (each: string): string => system.parse(canonical(each, system)).root.toLowerCase();
  if (rootOf(folder) !== rootOf(path)) return undefined;
  return slashed(system.relative(folder, path), system);
}

const leadsUp = (way: string): boolean => /^\.\.(\/|$)/.test(way);

/**
 * `path` relative to `folder`, with forward slashes. Empty for the folder itself, and `undefined`
 * for a path outside it.
 */
export function pathBelow(
  folder: string,
  path: string,
  system: PlatformPath = native,
): string | undefined {
  // This is asked for every file of a project, and `relative` is slow.
  if (path.startsWith(folder + system.sep)) return slashed(path.slice(folder.length + 1), system);
  const way = wayTo(folder, path, system);
  return way === undefined || leadsUp(way) ? undefined : way;
}

export const isInside = (folder: string, path: string, system: PlatformPath = native): boolean =>
  pathBelow(folder, path, system) !== undefined;

/** A path as a file in `folder` would import it, if a relative import can reach it. */
export function relativeSpecifier(
  folder: string,
  path: string,
  system: PlatformPath = native,
): string | undefined {
  const way = wayTo(folder, path, system);
  return way === undefined || leadsUp(way) ? way : `./${way}`;
}

/**
 * Converts a user's glob for tinyglobby, which needs forward slashes and a `cwd` on the same drive.
 */
export function globFrom(
  cwd: string,
  pattern: string,
  system: PlatformPath = native,
): { cwd: string; pattern: string } {
  const { root } = system.parse(pattern);
  if (!root) return { cwd, pattern: slashed(pattern, system) };
  const absolute = system.resolve(cwd, pattern);
  const way = wayTo(cwd, absolute, system);
  if (way !== undefined) return { cwd, pattern: way };
  return { cwd: root, pattern: slashed(absolute.slice(root.length), system) };
}

const WILDCARDS: Record<string, string> = { '**/': '(?:.*/)?', '*': '[^/]*', '?': '[^/]' };

/** Returns a function that matches paths against one entry of `files`, `include` or `exclude`. */
export function matcherFor(
  folder: string,
  entry: string,
  system: PlatformPath = native,
): (path: string) => boolean {
  const [, start = '', rest = ''] = /^(.*?)([^/]*[*?].*)?$/s.exec(entry) ?? [];
  const base = system.resolve(folder, start);
  const source = rest.replace(/\*\*\/|[^\w/]/g, (text) => WILDCARDS[text] ?? `\\${text}`);
  const pattern = new RegExp(rest ? `^${source}(?:/|$)` : '');
  return (path) => {
    const below = pathBelow(base, path, system);
    return below !== undefined && pattern.test(below);
  };
}

/**
 * Infers a path alias from one import. If `@app/db` resolves to `/shop/src/db`, then the prefix
 * `@app/` stands for the folder `/shop/src/`.
 */
export function aliasIn(
  specifier: string,
  path: string,
  { sep }: PlatformPath = native,
): [prefix: string, folder: string] {
  const [written, real] = [specifier.split('/'), path.split(sep)];
  if (real.at(-1) === 'index' && written.at(-1) !== 'index') real.pop();
  while (written.length && written.at(-1) === real.at(-1)) {
    written.pop();
    real.pop();
  }
  // `C:` without a separator would mean the current folder on that drive.
  return [written.length ? `${written.join('/')}/` : '', real.join(sep) + sep];
}
