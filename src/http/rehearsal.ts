/** Finds out whether Node would send a reply, by writing it to a spare response that has no connection. */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction } from '../values.js';
import { nodesPrototypeOf } from './probes.js';

export interface Call {
  name: 'writeHead' | 'flushHeaders' | 'write' | 'end';
  args: unknown[];
}

/**
 * Throws the error, if any, that `response` would throw for these calls. This works only for HTTP/1
 * responses.
 */
export function rehearse(response: ServerResponse, calls: Call[]): void {
  const NodeResponse = nodesPrototypeOf(response)?.constructor;
  if (!NodeResponse || !response.req) return;
  // Pass a copy of the request's fields, because Bun would find the real connection through the
  // request itself.
  const { method, headers, httpVersionMajor, httpVersionMinor } = response.req;
  const spare: Unchecked = new NodeResponse({
    method,
    headers,
    httpVersionMajor,
    httpVersionMinor,
  });
  spare.statusCode = response.statusCode;
  spare.statusMessage = response.statusMessage;
  for (const [name, value] of Object.entries(response.getHeaders())) spare.setHeader(name, value);
  for (const { name, args } of calls) spare[name](...args.filter((each) => !isFunction(each)));
}
