import type { Request } from 'express';
import { createResolver } from 'fluent-di';
import { openDatabase } from './database.js';
import { Feed } from './feed.js';
import { Logger } from './logger.js';
import { Notes } from './notes.js';
import { Outbox } from './outbox.js';
import { Pool } from './pool.js';
import { Relay } from './relay.js';
import { ROUTES, routes } from './routes.js';
import { Server } from './server.js';
import { DATABASE_URL, MAX_LENGTH, PORT } from './settings.js';
import { Transaction } from './transaction.js';
import { User } from './user.js';

export const app = createResolver<{ request: Request }>();

app.register(PORT).instance(Number(process.env.PORT ?? 3000));
app.register(DATABASE_URL).instance(process.env.DATABASE_URL ?? '');
app.register(MAX_LENGTH).instance(280);
app.register(Logger, ['$consumer']);

// One of each for the whole application.
app.register(Pool).asFunction(openDatabase, [DATABASE_URL, Logger]).eager().onDispose('close');
app.register(Feed).asSingleton();
app.register(Relay, ['$resolver', Feed, Logger]).onStart('start');
app.register(ROUTES).asFunction(routes, ['$resolver']).asSingleton();
app.register(Server, [ROUTES, PORT, Logger]).onStart('listen').onPause('stop');

// One of each for every request or job.
app.register('request').fromScope();
app.register(User, ['request']).asScoped();
app
  .register(Transaction)
  .asFunction(Transaction.begin, [Pool])
  .asScoped()
  .onCommit('commit')
  .onDispose('release');
app.register(Outbox, [Transaction]).asScoped().onCommit('flush');
app.register(Notes, [Transaction, User, Outbox, MAX_LENGTH]);
