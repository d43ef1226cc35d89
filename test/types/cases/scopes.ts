// The type of the scope that scopeOf() and currentScope() return without a type argument.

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
// @ts-expect-error a value must fit the token's type
scope.register(ACTOR).instance(42);
// @ts-expect-error the token's type is checked further along the chain too
scope.register('a').instance(1).register(ACTOR).instance(42);
// @ts-expect-error the token's type is checked in currentScope() too
currentScope()?.register(ACTOR).instance(42);
// @ts-expect-error the token's type is checked in replace() too
scope.replace(ACTOR).instance(42);
// @ts-expect-error a function's result must fit the token's type
scope.register(ACTOR).asFunction(() => 42, []);
// @ts-expect-error an implementation must fit the class
scope.register(Engine).as(Car);
// @ts-expect-error the token's type is checked in a child scope too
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
