import { createResolver } from 'fluent-di';
import { unitOfWork } from 'fluent-di/http';
import { stopSignal } from 'fluent-di/node';
import { DATABASE, TRANSACTION } from './database.js';
import { Feed } from './feed.js';
import { Logger } from './logger.js';
import { Notes } from './notes.js';
import { openDatabase } from './open-database.js';
import { Outbox } from './outbox.js';
import { Relay } from './relay.js';
import { ROUTES, routes } from './routes.js';
import { Server } from './server.js';
import { DATABASE_URL, MAX_LENGTH, POLL_INTERVAL, PORT } from './settings.js';
import { STOPPING } from './stopping.js';
import { beginTransaction } from './transaction.js';
import { USER } from './user.js';

export const app = createResolver();

app.register(PORT).instance(Number(process.env.PORT ?? 3000));
app.register(DATABASE_URL).instance(process.env.DATABASE_URL ?? '');
app.register(MAX_LENGTH).instance(280);
app.register(POLL_INTERVAL).instance(1000);
app.register(Logger, ['$consumer']);

// One of each for the whole application.
app.register(STOPPING).asFunction(stopSignal, ['$resolver']).asSingleton();
app.register(DATABASE).asFunction(openDatabase, [DATABASE_URL, Logger]).eager().onDispose('close');
app.register(Feed).asSingleton();
app.register(Relay, [unitOfWork(Outbox), Feed, POLL_INTERVAL, STOPPING, Logger]).onStart('start');
app
  .register(ROUTES)
  .asFunction(routes, [unitOfWork(Notes), Feed, STOPPING])
  .asSingleton();
app.register(Server, [ROUTES, PORT, Logger]).onStart('listen').onPause('stop');

// One of each for every unit of work. The routes pass the user in `values`.
app.register(USER).fromScope();
app.register(TRANSACTION).asTransaction(beginTransaction, [DATABASE]);
app.register(Outbox, [TRANSACTION, Relay]).asScoped().afterCommit('wakeRelay');
app.register(Notes, [TRANSACTION, USER, Outbox, MAX_LENGTH]).asScoped();
