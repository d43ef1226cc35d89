/**
 * Everything that the adapters read of a runtime's or a framework's internals. Each probe answers a
 * question that no public interface does, and has a test that fails when it no longer matches.
 */

import type { Unchecked } from '../resolver/types/common.js';
import { noop } from '../values.js';

/** The symbol that was last found for each name, since listing them for each request is slow. */
const keys = new Map<string, symbol | undefined>();

/** What `object` has under a symbol of `holder` that is described as `name`. */
function internal(object: object, name: string, holder = object): Unchecked {
  let key = keys.get(name);
  if (!key || !(key in holder)) {
    key = Object.getOwnPropertySymbols(holder).find((each) => each.description === name);
    keys.set(name, key);
  }
  return key && (object as Unchecked)[key];
}

/** Hono's stand-in for Node's `Response` keeps what it was given, and loses its fast path once `body` is read. */
export const givenToHono = (
  response: object,
): [status: number, body: Unchecked, headers: Unchecked] | undefined => internal(response, 'cache');

/** Deno, and Node before 24, keep the text or the bytes that a body was made from. */
export function hasSource(response: object): boolean {
  const inner = internal(response, 'state') ?? internal(response, 'response');
  return !!inner && (inner.body?.source ?? internal(response, 'lazy static body') ?? null) !== null;
}

/**
 * Bun shows a text or a file as such to its console. It is shown a clone, since a look at the reply itself
 * would lose the range of a file's slice, and reading `body` would turn either into a stream.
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
    // Somebody is reading it already.
    return false;
  }
}

/** The length of a stream, where workerd knows it. */
export const lengthInWorkerd = (body: object): bigint | undefined =>
  internal(body, 'length', Object.getPrototypeOf(body));

/** Node says `headersSent` from `writeHead()` on, though they leave only with the first chunk. */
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

/** Whether all of a reply goes through `_send`. Not so with a mock, or with the `end` of Fastify's `inject()`. */
export function isWrittenByNode(response: object): boolean {
  const isImitation = 'Bun' in globalThis || 'Deno' in globalThis || !('outputData' in response);
  const nodes = nodesPrototypeOf(response);
  return !isImitation && !!nodes?._send && Object.getPrototypeOf(response).end === nodes.end;
}

export type Send = (data: string | Uint8Array, encoding?: string, callback?: () => void) => boolean;

/** Node passes each piece of a reply to `_send`, which puts the head before the first. Gives the real one. */
export function divertBytes(response: Unchecked, send: Send): Send {
  const real = response._send.bind(response);
  response._send = send;
  return real;
}

/** `statusCode` can still be set after the head has been made. */
export const statusInHead = ({ _header, statusCode }: Unchecked): number =>
  Number(_header?.split(' ', 2)[1] ?? statusCode);

/** What writing a reply changes in a response, other than its headers. */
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

/** Assigning this to the response later has Node forget a reply that has not reached `_send`. */
export const unwrittenStateOf = (response: Unchecked): object =>
  Object.fromEntries(WRITTEN.map((key) => [key, response[key]]));

/** Whether a reply of Fastify's has been to an error handler, which may answer with any status. */
export const hasMetFastifyError = (reply: object): boolean =>
  internal(reply, 'fastify.reply.nextErrorHandler') !== undefined;

/** The handler and the lists of hooks that Fastify runs for a request. */
export const routeInFastify = (request: object): Unchecked => internal(request, 'fastify.context');
