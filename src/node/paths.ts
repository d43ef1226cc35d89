import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  badArgument,
  DependencyResolverException,
  describe,
  messageOf,
  printable,
} from '../core.js';

/** A path, or a `file:` URL. Written out so that the declarations need no Node or DOM types. */
export type Location = string | { readonly href: string };

export function toPaths(method: string, locations: Location | readonly Location[]): string[] {
  return [locations].flat().map((location) => {
    const text: unknown = typeof location === 'string' ? location : location?.href;
    if (typeof text === 'string' && text.startsWith('file:')) return fileURLToPath(text);
    if (typeof location === 'string' && location) return resolve(location);
    throw badArgument(method, 'a path or a file URL, or an array of them', location);
  });
}

export function loadError(
  path: string,
  text: string,
  cause?: unknown,
): DependencyResolverException {
  const error = new DependencyResolverException(
    `Cannot load ${printable(path)}: ${text}`,
    'ERR_LOAD',
  );
  return cause === undefined ? error : Object.assign(error, { cause });
}

/** Runs `action`, and turns any error into an `ERR_LOAD` error for `path`. */
export async function loading<T>(path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    const message = messageOf(error);
    if (message === undefined) throw loadError(path, `it threw ${describe(error)}.`, error);
    const { code, path: missing } = error as NodeJS.ErrnoException;
    let text = printable(message);
    if (code === 'ENOENT' && missing === path) text = 'it does not exist. Check the path.';
    if (code === 'ERR_UNKNOWN_FILE_EXTENSION') {
      text += '. Compile it first, or run Node with a loader such as tsx.';
    }
    throw loadError(path, text, error);
  }
}
