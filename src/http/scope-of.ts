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

/**
 * The scope of a request. If several resolvers each have one for it, prefer the scope that the
 * caller is running in.
 */
function scopeFor(key: unknown): RequestScope | undefined {
  const innermost = isObject(key) ? scopeOn(key) : undefined;
  if (!innermost?.enclosing) return innermost;
  const all: OpenScope[] = [];
  for (let scope: RequestScope | undefined = innermost; scope; scope = scope.enclosing)
    all.push(scope);
  return findCurrent((scope) => all.includes(scope)) ?? innermost;
}

/**
 * Finds the scope of a request that Hono middleware has swapped for the one that the adapter saw.
 */
const scopeOfReplaced = (request: unknown): RequestScope | undefined =>
  request ? findCurrent(({ args }) => (args?.[1] as Unchecked)?.req?.raw === request) : undefined;

/**
 * Returns the child resolver of a request. Pass the request, its response or its context. This also
 * works where the async context has been lost. Write `scopeOf<typeof app>(request)` to get types
 * for string names too.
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
