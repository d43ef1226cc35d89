/**
 * Everything that the adapters read of a runtime's or a framework's internals. Each probe answers a
 * question that no public interface does, and has a test that fails when it no longer matches.
 */

import type { Unchecked } from '../resolver/types/common.js';
import { noop } from '../values.js';

/** The symbol that was last found for each name, since listing them for each request is slow. */
const keys = new Map<string, symbol | undefined>();

/**
 * Reads a symbol-keyed property of `object`. The symbol is the own key of `holder` whose
 * description is `name`.
 */
function internal(object: object, name: string, holder = object): Unchecked {
  let key = keys.get(name);
  if (!key || !(key in holder)) {
    key = Object.getOwnPropertySymbols(holder).find((each) => each.description === name);
    keys.set(name, key);
  }
  return key && (object as Unchecked)[key];
}

/**
 * The status, body and headers that Hono's stand-in for `Response` on Node was created with.
 * Reading its `body` instead would turn off Hono's fast path.
 */
export const givenToHono = (
  response: object,
): [status: number, body: Unchecked, headers: Unchecked] | undefined => internal(response, 'cache');

/**
 * Whether the body was made from a text or from bytes. Deno, and Node before 24, keep that source
 * in the response.
 */
export function hasSource(response: object): boolean {
  const inner = internal(response, 'state') ?? internal(response, 'response');
  return !!inner && (inner.body?.source ?? internal(response, 'lazy static body') ?? null) !== null;
}

/**
 * Whether the body is a text or a file on Bun, which only shows in the output of `Bun.inspect()`. A
 * clone is inspected, because inspecting the response itself would lose the range of a file slice.
 * Reading `body` would turn a text or a file into a stream.
 */
export function isFinishedInBun(response: Response): boolean {
  const { Bun } = globalThis as Unchecked;
  if (!Bun) return false;
  try {
    const clone = response.clone();
    const isStream = /^ {2}ReadableStream\b/m.test(Bun.inspect(clone));
    if (isStream) clone.body?.cancel().catch(noop);
    return !isStream;
  } catch {
    // The body is already being read.
    return false;
  }
}

/** The length of a stream, where workerd knows it. */
export const lengthInWorkerd = (body: object): bigint | undefined =>
  internal(body, 'length', Object.getPrototypeOf(body));

/**
 * Whether the headers have yet to be sent. Node reports `headersSent` from `writeHead()` on, but
 * sends them only with the first chunk.
 */
export const isHeadStillBuffered = (response: object): boolean =>
  (response as Unchecked)._headerSent === false;

/** Whether a server has accepted this socket. On AWS Lambda or in a test, a request is made without one. */
export const isFromServer = (socket: Unchecked): boolean => !!socket?.server;

/** The prototype of Node's `ServerResponse`, if `response` has it. The adapters must not import `node:http`. */
export function nodesPrototypeOf(response: object): Unchecked {
  let prototype = Object.getPrototypeOf(response);
  while (prototype && !Object.hasOwn(prototype, 'assignSocket'))
    prototype = Object.getPrototypeOf(prototype);
  return prototype;
}

/**
 * Whether Node writes the whole reply through `_send`. That is not so for a mock response, or for
 * Fastify's `inject()`, which has its own `end`.
 */
export function isWrittenByNode(response: object): boolean {
  const isImitation = 'Bun' in globalThis || 'Deno' in globalThis || !('outputData' in response);
  const nodes = nodesPrototypeOf(response);
  return !isImitation && !!nodes?._send && Object.getPrototypeOf(response).end === nodes.end;
}

export type Send = (data: string | Uint8Array, encoding?: string, callback?: () => void) => boolean;

/**
 * Replaces the response's `_send`, and returns the original. Node passes each piece of a reply to
 * `_send`, which puts the headers before the first piece.
 */
export function divertBytes(response: Unchecked, send: Send): Send {
  const real = response._send.bind(response);
  response._send = send;
  return real;
}

/**
 * The status code that will be sent. `statusCode` may differ, since it can still be set after the
 * header block has been written.
 */
export const statusInHead = ({ _header, statusCode }: Unchecked): number =>
  Number(_header?.split(' ', 2)[1] ?? statusCode);

/** The fields of a response that writing a reply changes, apart from its headers. */
const WRITTEN = [
  '_header',
  '_contentLength',
  '_hasBody',
  '_trailer',
  'chunkedEncoding',
  'strictContentLength',
  'finished',
  'statusCode',
  'statusMessage',
];

/**
 * Saves the fields in `WRITTEN`. Assigning them back later resets a response whose reply has not
 * reached the real `_send`.
 */
export const unwrittenStateOf = (response: Unchecked): object =>
  Object.fromEntries(WRITTEN.map((key) => [key, response[key]]));

/** Whether a reply of Fastify's has been to an error handler, which may answer with any status. */
export const hasMetFastifyError = (reply: object): boolean =>
  internal(reply, 'fastify.reply.nextErrorHandler') !== undefined;

/** The handler and the lists of hooks that Fastify runs for a request. */
export const routeInFastify = (request: object): Unchecked => internal(request, 'fastify.context');
