import di = require('fluent-di');

import { createResolver, DependencyResolver, type Resolver } from 'fluent-di';

di.debug = false;
export const typed: Resolver<{ year: number }> = createResolver().register('year').instance(1);
export const loose: di.IDependencyResolver & DependencyResolver = new DependencyResolver();
// @ts-expect-error the chain is checked here too
di.createResolver().resolve('year');
