/**
 * Saves and restores the headers that middleware has set before an adapter, such as CORS headers.
 * The 500 for a failed commit needs them too.
 */

import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';

/** Copies the current headers of `holder`, which is a Node response or a Fastify reply. */
export function headersOf(holder: Unchecked): OutgoingHttpHeaders | undefined {
  const headers = holder.getHeaders?.();
  const cookies = headers?.['set-cookie'];
  // Copy the array, because cookies that are set later are pushed onto it.
  if (Array.isArray(cookies)) headers['set-cookie'] = [...cookies];
  return headers;
}

export function resetHeaders(response: ServerResponse, headers: OutgoingHttpHeaders = {}): void {
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value as string);
}
