/**
 * File access for the tools. A `Host` reads from the disk, or supplies an editor's unsaved text.
 */

import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { describeError, printable } from '../../core.js';
import { decoded, refusal, shown } from './files.js';
import { isInside } from './paths.js';

/**
 * A snapshot of the file system: repeating a call always gives the same result. Paths are absolute.
 */
export interface Host {
  /** The bytes of a file, if there is one that can be read. */
  bytesOf(path: string): Buffer | undefined;
  /** Throws if the file cannot be read, or is not UTF-8. */
  textOf(path: string): string;
  /** The files at any depth, sorted. Hidden files, `node_modules` and `dist` are left out. */
  filesBelow(folder: string): string[];
}

/** Wraps `host` so that the file at `path` has the given unsaved text. */
export const withText = (host: Host, path: string, text: string): Host => ({
  bytesOf: (each) => (each === path ? Buffer.from(text) : host.bytesOf(each)),
  textOf: (each) => (each === path ? text : host.textOf(each)),
  filesBelow(folder) {
    const files = host.filesBelow(folder);
    const isNew = isInside(folder, path) && !host.bytesOf(path);
    return isNew ? [...files, path].sort() : files;
  },
});

/** The status and content that a path had at the time `seenAt`. */
interface Sighting {
  seenAt: number;
  status: Stats | undefined;
  /** A file's bytes, or the names in a folder. */
  content?: Buffer;
  error?: unknown;
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

const namesIn = (folder: string): string[] => readdirSync(folder).filter((name) => name[0] !== '.');

function look(path: string): Sighting {
  const [seenAt, status] = [Date.now(), statusOf(path)];
  try {
    const content = status?.isDirectory()
      ? Buffer.from(namesIn(path).join('/'))
      : readFileSync(path);
    return { seenAt, status, content };
  } catch (error) {
    return { seenAt, status, error };
  }
}

/**
 * Some file systems round timestamps to this many milliseconds, so two writes in quick succession
 * can have the same timestamp.
 */
const COARSEST_CLOCK = 2000;

function isSurelyUnchanged({ seenAt, status }: Sighting, now: Stats | undefined): boolean {
  if (!status || !now) return status === now;
  const isSame = status.ctimeMs === now.ctimeMs && status.ino === now.ino;
  return isSame && status.ctimeMs + COARSEST_CLOCK < seenAt;
}

const haveSameContent = (a: Sighting, b: Sighting): boolean =>
  a.content && b.content ? a.content.equals(b.content) : a.content === b.content;

/**
 * A `Host` that reads each file from the disk once and caches it. `isStale()` tells whether any of
 * those files has changed since.
 */
export class Disk implements Host {
  readonly #sightings = new Map<string, Sighting>();
  readonly #texts = new Map<string, string>();
  readonly #listings = new Map<string, string[]>();

  #sightingOf(path: string): Sighting {
    const sighting = this.#sightings.get(path) ?? look(path);
    this.#sightings.set(path, sighting);
    return sighting;
  }

  bytesOf(path: string): Buffer | undefined {
    const { status, content } = this.#sightingOf(path);
    return status?.isFile() ? content : undefined;
  }

  textOf(path: string): string {
    const { content, error } = this.#sightingOf(path);
    if (!content)
      throw refusal(`${shown(path)} cannot be read: ${printable(describeError(error))}`);
    const text = this.#texts.get(path) ?? decoded(path, content);
    this.#texts.set(path, text);
    return text;
  }

  filesBelow(folder: string): string[] {
    const files = this.#listings.get(folder) ?? this.#list(folder);
    this.#listings.set(folder, files);
    return files;
  }

  #list(folder: string): string[] {
    const ignore = ['**/node_modules', '**/dist'];
    const found = globSync('**', { cwd: folder, absolute: true, onlyFiles: false, ignore });
    const isFolder = (path: string): boolean => path.endsWith('/');
    for (const each of [folder, ...found.filter(isFolder)]) this.#sightingOf(resolve(each));
    return found.sort().flatMap((path) => (isFolder(path) ? [] : resolve(path)));
  }

  /** The number of files and folders that have been looked at. */
  get size(): number {
    return this.#sightings.size;
  }

  isStale(): boolean {
    return [...this.#sightings.keys()].some((path) => this.hasChanged(path));
  }

  /**
   * Records a file that the caller wrote itself, so that the write does not count as a change.
   * Afterwards only `isStale()` may be called on this `Disk`.
   */
  noteWritten(path: string, text: string): void {
    this.#sightings.set(path, { seenAt: 0, status: statusOf(path), content: Buffer.from(text) });
  }

  /** Whether a file's bytes, or the names in a folder, have changed since this `Disk` read them. */
  hasChanged(path: string): boolean {
    const before = this.#sightings.get(path);
    if (!before || isSurelyUnchanged(before, statusOf(path))) return false;
    const now = look(path);
    if (!haveSameContent(before, now)) return true;
    this.#sightings.set(path, now);
    return false;
  }
}
