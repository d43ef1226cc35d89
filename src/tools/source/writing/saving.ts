/** Writes files whole or not at all. */

import { randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describeError, printable } from '../../../core.js';
import { refusal, shown } from '../files.js';

export interface Rewrite {
  path: string;
  before: string;
  after: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs `write` with listeners for Ctrl-C and similar signals, so they cannot end the process
 * halfway.
 */
function uninterrupted(write: () => void): void {
  const ignore = (): void => {};
  for (const signal of SIGNALS) process.on(signal, ignore);
  try {
    write();
  } finally {
    for (const signal of SIGNALS) process.off(signal, ignore);
  }
}

const draftFor = (path: string): string =>
  join(dirname(path), `.${basename(path)}.${randomUUID()}`);

const cannotWrite = (path: string, error: unknown): Error =>
  refusal(
    `${shown(path)} cannot be written: ${printable(describeError(error))}\nNothing was written.`,
  );

/**
 * Overwrites a file in place and truncates it afterwards, so that undoing a failed write needs no
 * free disk space.
 */
function overwrite(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: 'r+', flush: true });
  } finally {
    if (statSync(path).size > Buffer.byteLength(text)) truncateSync(path, Buffer.byteLength(text));
  }
}

/**
 * Writes the new text to the temporary file `draft`. Returns false if renaming that over the
 * original would break a hard link or change the file's owner.
 */
function writeDraft({ path, after }: Rewrite, draft: string): boolean {
  const { mode, uid, gid, nlink } = statSync(path);
  if (nlink > 1) return false;
  try {
    writeFileSync(draft, after, { flag: 'wx', mode, flush: true });
    const made = statSync(draft);
    if (made.uid !== uid || made.gid !== gid) chownSync(draft, uid, gid);
    chmodSync(draft, mode);
    return true;
  } catch (error) {
    if (/^(EACCES|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function checkWritable({ path, before }: Rewrite): void {
  try {
    accessSync(path, constants.W_OK);
  } catch {
    throw refusal(`${shown(path)} is read-only. Nothing was written.`);
  }
  if (readFileSync(path, 'utf8') !== before)
    throw refusal(`${shown(path)} has changed meanwhile. Nothing was written. Run it again.`);
}

function restore({ path, before }: Rewrite): void {
  try {
    overwrite(path, before);
  } catch {
    // If this fails, it has still restored as many bytes as the failed write had changed.
  }
}

/**
 * Rewrites all the files or none. Every write that needs disk space comes before the first rename.
 */
export function rewriteAll(rewrites: Rewrite[]): void {
  rewrites.forEach(checkWritable);
  const drafts = new Map(rewrites.map((each) => [each, draftFor(each.path)]));
  const touched: Rewrite[] = [];
  let current = rewrites[0] as Rewrite;
  uninterrupted(() => {
    try {
      const drafted: Rewrite[] = [];
      for (current of rewrites) {
        if (writeDraft(current, drafts.get(current) as string)) drafted.push(current);
      }
      for (current of rewrites.filter((each) => !drafted.includes(each))) {
        touched.push(current);
        overwrite(current.path, current.after);
      }
      for (current of drafted) {
        renameSync(drafts.get(current) as string, current.path);
        touched.push(current);
      }
    } catch (error) {
      touched.forEach(restore);
      throw cannotWrite(current.path, error);
    } finally {
      for (const draft of drafts.values()) rmSync(draft, { force: true });
    }
  });
}

/** Creates a file, and throws rather than overwrite an existing file. */
export function createFile(path: string, text: string): void {
  const draft = draftFor(path);
  uninterrupted(() => {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, text, { flag: 'wx', flush: true });
      linkSync(draft, path);
    } catch (error) {
      throw cannotWrite(path, error);
    } finally {
      if (statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory())
        rmSync(draft, { force: true });
    }
  });
}
