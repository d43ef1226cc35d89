/** The headers that middleware has set before an adapter, such as those of CORS, also belong on its 500. */

import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Unchecked } from '../resolver/types/common.js';

/** `holder` is a response of Node's, or a reply of Fastify's. */
export function headersOf(holder: Unchecked): OutgoingHttpHeaders | undefined {
  const headers = holder.getHeaders?.();
  const cookies = headers?.['set-cookie'];
  // Later cookies are added to the same array.
  if (Array.isArray(cookies)) headers['set-cookie'] = [...cookies];
  return headers;
}

export function resetHeaders(response: ServerResponse, headers: OutgoingHttpHeaders = {}): void {
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value as string);
}
