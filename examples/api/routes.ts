import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler } from 'express';
import { token } from 'fluent-di';
import type { UnitOfWork } from 'fluent-di/http';
import type { Feed } from './feed.js';
import { BadNote, type Notes } from './notes.js';
import { USER, userOf } from './user.js';

export const ROUTES = token<RequestListener>('routes');

const badNote: ErrorRequestHandler = (error, _request, response, next) =>
  error instanceof BadNote ? response.status(400).json({ error: error.message }) : next(error);

/** Each call of `run` has a transaction of its own, which is committed before the call returns. */
export function routes(
  run: UnitOfWork<[Notes]>,
  feed: Feed,
  stopping: AbortSignal,
): RequestListener {
  return express()
    .use(express.json())
    .get('/notes', async (request, response) => {
      const list = await run((notes) => notes.list(), { values: [[USER, userOf(request)]] });
      response.json(list);
    })
    .post('/notes', async (request, response) => {
      const text: unknown = request.body?.text;
      const note = await run((notes) => notes.add(text), { values: [[USER, userOf(request)]] });
      response.status(201).json(note);
    })
    .get('/notes/events', async (request, response) => {
      // No unit of work here, so a client that listens for hours holds no database connection.
      const left = new AbortController();
      response.on('close', () => left.abort());
      response.type('text/event-stream').flushHeaders();
      // Without the second signal, a shutdown would wait for as long as the client stays.
      const signal = AbortSignal.any([left.signal, stopping]);
      for await (const note of feed.notesOf(userOf(request).name, signal)) {
        response.write(`data: ${JSON.stringify(note)}\n\n`);
      }
      response.end();
    })
    .use(badNote);
}
