// An HTTP client for a server on loopback. It reports everything that a client can see of a reply.

import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { urlOf } from '../../support/frameworks.js';

export const ORIGIN = 'https://shop.example';

/**
 * Drops the parts of the headers that differ between any two replies: the date and cookie values.
 */
function comparable({ date: _, 'set-cookie': cookies, ...headers }) {
  const names = cookies?.map((cookie) => cookie.split('=')[0]);
  return names ? { ...headers, 'set-cookie': names } : headers;
}

/**
 * Tolerates a body that is not gzip, because some middleware leaves its `Content-Encoding` on an
 * error handler's reply.
 */
function unzip(bytes) {
  try {
    return String(gunzipSync(bytes));
  } catch {
    return `not gzip: ${bytes}`;
  }
}

export function send(server, path, { method, headers }) {
  const asked = request(urlOf(server) + path, {
    method,
    agent: false,
    headers: { origin: ORIGIN, 'accept-encoding': 'gzip', connection: 'keep-alive', ...headers },
  });
  return asked.on('error', () => {}).end();
}

/**
 * Returns the reply, or `{ isBroken, status }` if the connection closes before the reply is
 * complete. Throws if the reply hangs.
 */
export async function ask(server, path, options) {
  const asked = send(server, path, options);
  let hangs = false;
  asked.setTimeout(10_000, () => {
    hangs = true;
    asked.destroy();
  });
  let response;
  try {
    [response] = await once(asked, 'response');
    const bytes = await buffer(response);
    const isZipped = response.headers['content-encoding'] === 'gzip' && bytes.length;
    return {
      status: response.statusCode,
      message: response.statusMessage,
      headers: comparable(response.headers),
      body: isZipped ? unzip(bytes) : String(bytes),
      trailers: response.trailers,
    };
  } catch (error) {
    if (hangs) throw new Error(`The reply to ${path} hangs.`);
    if (error.code !== 'ECONNRESET') throw error;
    return { isBroken: true, status: response?.statusCode };
  } finally {
    asked.destroy();
  }
}
