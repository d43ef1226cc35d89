/** Small questions about paths and the text of files. */

import { relative } from 'node:path';
import { TextDecoder } from 'node:util';
import { DependencyResolverException, printable } from '../../core.js';
import { isInstalled, slashed } from './paths.js';

export { isInstalled, slashed };

export const SOURCE = /\.[cm]?[jt]sx?$/;
export const DECLARATIONS = /\.d\.[cm]?ts$/;

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

/** Whether a file is the user's own source, rather than a declaration file or an installed file. */
export const isOwnSource = (path: string): boolean =>
  !DECLARATIONS.test(path) && !isInstalled(path);

/** Creates the error that stops a command before any file is written. */
export const refusal = (text: string): Error => new DependencyResolverException(text, 'ERR_LOAD');

/**
 * Calls `read`, and returns `undefined` if it throws a `DependencyResolverException`. Use this for
 * files that the user did not name, so that an unreadable file does not stop the command.
 */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DependencyResolverException) return undefined;
    throw error;
  }
}

/**
 * Calls `run`. If it throws a `DependencyResolverException`, returns the message's first sentence.
 */
export function failureOf(run: () => unknown): string | undefined {
  try {
    run();
    return undefined;
  } catch (error) {
    if (error instanceof DependencyResolverException) return error.message.split(/\.?\n|\. /)[0];
    throw error;
  }
}

export const shown = (path: string): string => printable(slashed(relative('.', path)));

export const isSource = (path: string): boolean => SOURCE.test(path) && !DECLARATIONS.test(path);

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function decoded(path: string, bytes: Buffer): string {
  try {
    // UTF-16 without a byte-order mark can be valid UTF-8. Its zero bytes give it away.
    if (!bytes.subarray(0, 4).includes(0)) return UTF8.decode(bytes);
  } catch {}
  throw refusal(`${shown(path)} is not UTF-8. Save it as UTF-8. Nothing was written.`);
}

/** Returns a function that converts an offset in `text` to a line number, starting at 1. */
export function linesOf(text: string): (offset: number) => number {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length)];
  return (offset) => countBelow(starts, (start) => start <= offset);
}

/** How many items at the start of a sorted list pass a test. */
export function countBelow<T>(sorted: T[], isBelow: (item: T) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBelow(sorted[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}
