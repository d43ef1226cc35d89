import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { badArgument } from '../core.js';
import { loading } from './paths.js';

/** Matches a file's or folder's name, with or without its extension. In a string, `*` is any text. */
export type Ignore = string | RegExp | ((fileName: string) => boolean);

export interface ServiceFile {
  name: string;
  path: string;
}

const CODE = /\.[cm]?[jt]sx?$/;
const NOT_A_SERVICE =
  /^\.|\.(d|test|spec)\.[cm]?[jt]sx?$|^(node_modules|tests?|__tests__|__mocks__)$/;

export function toMatcher(ignore: Ignore | readonly Ignore[]): (fileName: string) => boolean {
  const matchers = [ignore].flat().map((rule): ((fileName: string) => boolean) => {
    if (typeof rule === 'function') return rule;
    if (typeof rule !== 'string' && !(rule instanceof RegExp)) {
      throw badArgument('loadDirectory', 'names, patterns or a function as ignore', rule);
    }
    const pattern =
      typeof rule === 'string'
        ? new RegExp(`^${rule.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`)
        : rule;
    return (fileName) =>
      [fileName, fileName.replace(CODE, '')].some((text) => text.search(pattern) >= 0);
  });
  return (fileName) => matchers.some((matches) => matches(fileName));
}

const namesIn = async (folder: string): Promise<string[]> =>
  (await loading(folder, () => readdir(folder))).sort().filter((name) => !NOT_A_SERVICE.test(name));

/** The modules directly in a directory, and the `index` modules of its folders. */
export async function serviceFiles(
  directory: string,
  isIgnored: (fileName: string) => boolean,
): Promise<ServiceFile[]> {
  const files: ServiceFile[] = [];
  for (const entry of await namesIn(directory)) {
    if (isIgnored(entry)) continue;
    const path = join(directory, entry);
    // macOS may return an accented letter as a letter plus a combining mark, which would not match
    // the name as users type it.
    const name = entry.normalize();
    const status = await stat(path).catch(() => undefined);
    if (status?.isDirectory()) {
      for (const inner of await namesIn(path)) {
        if (CODE.test(inner) && inner.replace(CODE, '') === 'index') {
          files.push({ name, path: join(path, inner) });
        }
      }
    } else if (CODE.test(entry)) files.push({ name: name.replace(CODE, ''), path });
  }
  return files;
}
