// A scope that is found without a type argument.

import di, { type IDependencyResolver, type Resolver, token } from 'fluent-di';
import { currentScope, runInScope, scopeOf } from 'fluent-di/http';
import { Car, Diesel, Engine, exactly } from './fixtures.js';

interface Actor {
  name: string;
}
const ACTOR = token<Actor>('actor');
const scope = scopeOf({});

scope.register(ACTOR).instance({ name: 'guest' }).register(Engine).as(Diesel).asScoped();
scope.register(ACTOR).asFunction(async (name) => ({ name }), ['name']);
scope.register(Car).asScoped().withConstructor().param().ref('engine');
scope.register(Car, [Engine, 'year']).asScoped();
// @ts-expect-error a token keeps to its type
scope.register(ACTOR).instance(42);
// @ts-expect-error also further along the chain
scope.register('a').instance(1).register(ACTOR).instance(42);
// @ts-expect-error also in the current scope
currentScope()?.register(ACTOR).instance(42);
// @ts-expect-error also when it is replaced
scope.replace(ACTOR).instance(42);
// @ts-expect-error also from a function
scope.register(ACTOR).asFunction(() => 42, []);
// @ts-expect-error a class keeps to its type
scope.register(Engine).as(Car);
// @ts-expect-error also in a scope below
runInScope(scope, (inner) => inner.register(ACTOR).instance(42));

// Strings and plain symbols stay loose.
scope.register('actor').instance(42).register(Symbol()).instance(42);
exactly<number>()(scope.resolve<number>('anything'));
scope.resolve('anything').at.all;
runInScope(scope, (inner) => inner.resolve<number>('anything'));
exactly<Actor>()(scope.resolve(ACTOR));
exactly<Actor>()((currentScope() ?? di).resolve(ACTOR));

export const typed: Resolver = scope;
export const current: Resolver | undefined = currentScope();
export const loose: IDependencyResolver = scope;
export const named: IDependencyResolver = scope.register(Diesel);
scope.use((resolver: Resolver) => void resolver.register(Diesel));
