import express from 'express';
import { currentScope, requestScope } from 'fluent-di/node';

const notes = () => currentScope().resolve('notes');

export function routes($resolver, logger) {
  return express()
    .use(requestScope($resolver, { onError: (error) => logger.info(error.message) }))
    .use(express.json())
    .get('/notes', async (_request, response) => response.json(await notes().list()))
    .post('/notes', async (request, response) => {
      response.status(201).json(await notes().add(request.body?.text));
    })
    .use((error, _request, response, next) =>
      error.status === 400 ? response.status(400).json({ error: error.message }) : next(error),
    );
}
