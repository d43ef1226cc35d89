// Helper functions that take the service name as a type parameter must keep compiling.

import { createResolver, type Resolver } from 'fluent-di';
import { Diesel, type Services } from './fixtures.js';

const app = createResolver<Services>();

export const get = <K extends keyof Services>(name: K) => app.resolve(name);
export const getLater = <K extends keyof Services>(name: K) => app.resolveAsync(name);
export const year: number = get('year');
export const open = <K extends keyof Services>(name: K) => app.replace(name).fromScope();
export const label = <T extends string>(tag: T) => app.register('engine').as(Diesel).tag(tag);
export const collect = <T extends string | symbol>(tag: T) =>
  app
    .register('text')
    .asFunction((_all: unknown[]) => ({ held: '' }))
    .withParameters()
    .param()
    .refTagged(tag);
export const add = <N extends string>(resolver: Resolver, name: N) =>
  resolver.register(name).fromScope();
export const name: Parameters<typeof app.register>[0] = 'year';
