import type { Request } from 'express';
import { createResolver } from 'fluent-di';
import { Feed } from './feed.js';
import { Logger } from './logger.js';
import { Notes } from './notes.js';
import { MemoryPool, Pool } from './pool.js';
import { ROUTES, routes } from './routes.js';
import { Server } from './server.js';
import { MAX_LENGTH, PORT } from './settings.js';
import { Transaction } from './transaction.js';
import { User } from './user.js';

export const app = createResolver<{ request: Request }>();

app.register(PORT).instance(Number(process.env.PORT ?? 3000));
app.register(MAX_LENGTH).instance(280);
app.register(Logger, ['$consumer']);

// One of each for the whole application.
app.register(Pool).as(MemoryPool, [Logger]).eager().onDispose('close');
app.register(Feed).asSingleton();
app.register(ROUTES).asFunction(routes, ['$resolver']).asSingleton();
app.register(Server, [ROUTES, PORT, Logger]).onStart('listen').onPause('stop');

// One of each for every request.
app.register('request').fromScope();
app.register(User, ['request']).asScoped();
app.register(Transaction).asFunction(Transaction.begin, [Pool]).asScoped().onDispose('end');
app.register(Notes, [Transaction, User, Feed, MAX_LENGTH]);
