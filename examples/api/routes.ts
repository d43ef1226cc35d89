import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler } from 'express';
import { type Resolver, token } from 'fluent-di';
import { requestScope, scopeOf } from 'fluent-di/http';
import { stopSignal } from 'fluent-di/node';
import { Feed } from './feed.js';
import { BadNote, Notes } from './notes.js';
import { User } from './user.js';

export const ROUTES = token<RequestListener>('routes');

const badNote: ErrorRequestHandler = (error, _request, response, next) =>
  error instanceof BadNote ? response.status(400).json({ error: error.message }) : next(error);

export function routes(app: Resolver): RequestListener {
  return express()
    .use(requestScope(app))
    .use(express.json())
    .get('/notes', async (request, response) => {
      const notes = await scopeOf(request).resolveAsync(Notes);
      response.json(await notes.list());
    })
    .post('/notes', async (request, response) => {
      const notes = await scopeOf(request).resolveAsync(Notes);
      response.status(201).json(await notes.add(request.body?.text));
    })
    .get('/notes/events', async (request, response) => {
      const scope = scopeOf(request);
      const left = new AbortController();
      response.on('close', () => left.abort());
      response.type('text/event-stream').flushHeaders();
      // Without the second signal, a shutdown would wait for as long as the client stays.
      const signal = AbortSignal.any([left.signal, stopSignal(app)]);
      for await (const note of scope.resolve(Feed).notesOf(scope.resolve(User).name, signal)) {
        response.write(`data: ${JSON.stringify(note)}\n\n`);
      }
      response.end();
    })
    .use(badNote);
}
