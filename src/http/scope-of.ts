import { badArgument } from '../errors.js';
import type { AnyResolver, Unchecked } from '../resolver/types/common.js';
import type { AnyScope } from '../resolver/types/scope.js';
import { isObject, peek } from '../values.js';
import type { ChildOf } from './current.js';
import { type OpenScope, storage } from './open-scope.js';
import { type RequestScope, scopeOn } from './requests.js';

/** The nearest scope in the async context that passes the test. */
export function findCurrent(test: (scope: OpenScope) => boolean): RequestScope | undefined {
  let scope = storage.getStore()?.scope;
  while (scope && !test(scope)) scope = scope.outer?.scope;
  return scope as RequestScope | undefined;
}

/** Where several resolvers have a scope for the request, the caller means the one that it runs in. */
function scopeFor(key: unknown): RequestScope | undefined {
  const innermost = isObject(key) ? scopeOn(key) : undefined;
  if (!innermost?.enclosing) return innermost;
  const all: OpenScope[] = [];
  for (let scope: RequestScope | undefined = innermost; scope; scope = scope.enclosing)
    all.push(scope);
  return findCurrent((scope) => all.includes(scope)) ?? innermost;
}

/** Hono's middleware may put another request in the place of the one that the adapter saw. */
const scopeOfReplaced = (request: unknown): RequestScope | undefined =>
  request ? findCurrent(({ args }) => (args?.[1] as Unchecked)?.req?.raw === request) : undefined;

/**
 * The scope of a request, given the request, its response or its context. It needs no async context.
 * Write `scopeOf<typeof app>(request)` to have string names typed too.
 */
export function scopeOf<R extends AnyResolver = AnyScope>(requestOrContext: object): ChildOf<R> {
  const given = requestOrContext;
  const scope =
    scopeFor(given) ??
    scopeFor(peek(given, 'req')) ??
    scopeFor(peek(given, 'raw')) ??
    scopeFor(peek(given, 'request')) ??
    scopeOfReplaced(given);
  if (scope) return scope.resolver as ChildOf<R>;
  throw badArgument(
    'scopeOf',
    'a request that has passed through one of the scope adapters, and no copy of it',
    given,
  );
}
