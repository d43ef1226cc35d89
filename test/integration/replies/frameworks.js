// Each framework has `start()`, and its `routes` by outcome: those that `succeed`, `fail` before the first byte,
// `failLater` while the body is sent, or `failAfterwards`, when the handler has already sent a whole reply.
// `sending(open)` gives a route that replies with a stream.

import { EXPRESS } from './express.js';
import { FASTIFY } from './fastify.js';
import { HONO } from './hono.js';
import { KOA } from './koa.js';

export const FRAMEWORKS = { ...EXPRESS, ...FASTIFY, ...KOA, ...HONO };

const ALL = ['logging', 'cors', 'security', 'compression', 'session'];

/** Which middleware is installed before the adapter, and which after it. */
export const LAYOUTS = {
  'no other middleware': {},
  'all middleware before the adapter': { before: ALL },
  'all middleware after the adapter': { after: ALL },
  'compression before the adapter': { before: ['compression'] },
  'compression after the adapter': { after: ['compression'] },
  'the adapter between compression and sessions': {
    before: ['cors', 'compression'],
    after: ['session'],
  },
  'the adapter between sessions and compression': {
    before: ['security', 'session'],
    after: ['compression'],
  },
};
