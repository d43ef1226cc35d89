import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler } from 'express';
import { type Resolver, token } from 'fluent-di';
import { requestScope, scopeOf } from 'fluent-di/http';
import { BadNote, Notes } from './notes.js';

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
    .use(badNote);
}
