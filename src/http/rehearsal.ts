/** Finds out whether Node would send a reply, by writing it to a spare response that has no connection. */

import type { ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';
import { isFunction } from '../values.js';
import { nodesPrototypeOf } from './probes.js';

export interface Call {
  name: 'writeHead' | 'flushHeaders' | 'write' | 'end';
  args: unknown[];
}

/** Throws what `response` would throw for these calls. Only a response of HTTP/1 can be tried in this way. */
export function rehearse(response: ServerResponse, calls: Call[]): void {
  const NodeResponse = nodesPrototypeOf(response)?.constructor;
  if (!NodeResponse || !response.req) return;
  // Not the request itself, through which Bun would find the connection.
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
