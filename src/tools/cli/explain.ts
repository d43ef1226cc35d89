/** Formats an error thrown by the user's code, for the terminal and the HTML page. */

import { inspect } from 'node:util';
import { describe, isObject, messageOf, peek, printable } from '../../core.js';

const MAX_INNER_ERRORS = 20;
const MAX_DEPTH = 20;

/** Matches the start of each failure's line in the message of an `ERR_DISPOSE` error. */
const DISPOSER_LINE = /^ {2}'.*?': /gm;

const indented = (text: string, indent: string): string => text.replaceAll('\n', `\n${indent}`);

/**
 * Escapes all control characters but line breaks. Lines after the first are indented, so that they
 * cannot be mistaken for the command's own output.
 */
const asLines = (text: string): string => text.split(/\r?\n/).map(printable).join('\n    ');

const bare = (text: string): string => ` ${text.replace(/[^\p{L}\p{N}]+/gu, ' ').trim()} `;

/**
 * Whether `outer` contains the words of `inner` in a row, as a wrapping error's message often does.
 */
const quotes = (outer: string, inner: string): boolean => bare(outer).includes(bare(inner));

/** The error's message. If it has none, its name and code, or else a dump of its properties. */
function wordsOf(error: unknown): string {
  if (typeof error === 'string') return `'${error}'`;
  if (!isObject(error)) return describe(error);
  const message = messageOf(error)?.trim();
  if (message) return message;
  const [name, code] = [peek(error, 'name'), peek(error, 'code')];
  if (message !== undefined && typeof name === 'string')
    return code === undefined || isObject(code) ? name : `${name} (${String(code)})`;
  try {
    // Only the top level, because a nested property may hold a whole request, with its passwords.
    return inspect(error, { depth: 0, breakLength: Infinity, customInspect: false });
  } catch {
    return describe(error);
  }
}

/**
 * Returns the error's own message, and the lines for its inner errors and its cause. `outer` lists
 * the errors that wrap this one, to stop at loops and at `MAX_DEPTH`.
 */
function accountOf(error: unknown, outer: unknown[]): [words: string, below: string] {
  if (outer.length >= MAX_DEPTH) return ['…', ''];
  const way = [...outer, error];
  const [errors, cause] = [peek(error, 'errors'), peek(error, 'cause')];
  const list: unknown[] = Array.isArray(errors) ? errors : [];
  let words = wordsOf(error);

  const entry = (lead: string, [own, below]: [string, string]): string =>
    `\n${lead}${indented(asLines(own) + below, '  ')}`;
  const disposers = peek(error, 'code') === 'ERR_DISPOSE' && words.match(DISPOSER_LINE);
  if (disposers && disposers.length === list.length) {
    const entries = disposers.map((lead, at) => entry(printable(lead), accountOf(list[at], way)));
    return [words.slice(0, words.indexOf('\n')), entries.join('')];
  }

  function inside(lead: string, inner: unknown): string {
    if (way.includes(inner)) return '';
    const [own, below] = accountOf(inner, way);
    // An `ERR_LOAD` message quotes its cause with escaped line breaks, so restore those.
    words = words.replace(printable(own), () => own);
    return quotes(words, own) ? below : entry(lead, [own, below]);
  }
  const below = list.slice(0, MAX_INNER_ERRORS).map((inner) => inside('  - ', inner));
  if (list.length > below.length) below.push(`\n  and ${list.length - below.length} more`);
  if (cause !== undefined) below.push(inside('  caused by: ', cause));
  return [words, below.join('')];
}

/** An error's message and a `remark` on it, and below them its inner errors and its cause. */
export function explain(error: unknown, remark = ''): string {
  const [words, below] = accountOf(error, []);
  return asLines(words + remark) + below;
}
