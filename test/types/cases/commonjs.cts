import di = require('fluent-di');

import { createResolver, DependencyResolver, type Resolver } from 'fluent-di';

di.debug = false;
export const typed: Resolver<{ year: number }> = createResolver().register('year').instance(1);
export const loose: di.IDependencyResolver & DependencyResolver = new DependencyResolver();
// @ts-expect-error the chain is type-checked under CommonJS too
di.createResolver().resolve('year');

class Db {
  constructor(readonly url: string) {}
}
const URL_ = di.token<string>('url');
export const wire = (app: di.DeclaredResolver<{ db: Db }>) =>
  app.register('db').as(Db, [URL_]).resolve('db');
// @ts-expect-error a list is type-checked under CommonJS too
createResolver().register(Db, [di.value(1)]);

import http = require('fluent-di/http');
import testing = require('fluent-di/testing');

export const year: number = http.scopeOf<typeof typed>({}).resolve('year');
// @ts-expect-error a mock is type-checked under CommonJS too
testing.fork(typed).mock('year', 'text');
