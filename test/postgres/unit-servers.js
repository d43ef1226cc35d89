// The teller behind each kind of server. Each function gives a listener for Node's `createServer`.

import { initTRPC } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import compression from 'compression';
import express from 'express';
import session from 'express-session';
import { requestScope } from 'fluent-di/http';
import { createSchema, createYoga } from 'graphql-yoga';
import { noteWarning } from './unit-journal.js';

/** If a client leaves while its reply is being compressed, the adapter sees no end, and waits this long. */
const ABORT_GRACE = 1000;

function onExpress(teller, app) {
  return express()
    .use(requestScope(app, { onError: noteWarning, abortGrace: ABORT_GRACE }))
    .use(compression({ threshold: 0 }))
    .use(session({ secret: 'bank', resave: false, saveUninitialized: false }))
    .post('/', express.json(), async (request, response) => {
      request.session.lastTransfer = request.body.id;
      response.status(201).send(await teller.transfer(request.body));
    })
    .use((error, _request, response, _next) => response.status(500).send(error.message));
}

function onTrpc(teller) {
  const { router, procedure } = initTRPC.create();
  const transfer = procedure.input((plan) => plan).mutation(({ input }) => teller.transfer(input));
  return createHTTPHandler({ router: router({ transfer }) });
}

function onYoga(teller) {
  const schema = createSchema({
    typeDefs: `
      input Plan { id: Int!, from: Int!, to: Int!, fate: String!, nesting: String!, waitsFor: String }
      type Query { unused: Int }
      type Mutation { transfer(plan: Plan!): String }`,
    resolvers: { Mutation: { transfer: (_, { plan }) => teller.transfer(plan) } },
  });
  return createYoga({ schema, maskedErrors: false, logging: false });
}

export const SERVERS = { Express: onExpress, tRPC: onTrpc, 'GraphQL Yoga': onYoga };
