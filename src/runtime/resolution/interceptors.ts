/** Interceptors and listeners. Nothing here runs for a resolver that has none. */

import { type Name, printable } from '../../names.js';
import { namesIn, sourcesOf, typeOf } from '../../planning/edges.js';
import { planOf } from '../../planning/plan.js';
import type { InterceptorRecord, Registration } from '../../registration/records.js';
import { listenersOf } from '../../registration/settings.js';
import { isAsyncFunction, noop } from '../../values.js';
import { type Container, VIEW } from '../container.js';
import { isPlainValue } from '../instance.js';
import { awaited, Pending, whenSettled } from '../pending.js';
import { state } from '../state.js';
import type { Asker, Build } from './build.js';
import { pathOf } from './path.js';

/**
 * Splits a pending result in two: the promise that an interceptor's `next()` returns, and a `Pending` to use instead of
 * `made`.
 */
function tee(made: Pending): [handed: Promise<unknown>, made: Pending] {
  let passedOn = made;
  const handed = new Promise((resolve, reject) => {
    passedOn = whenSettled(made, (outcome, failed) => {
      (failed ? reject : resolve)(outcome);
      if (failed) throw outcome;
      return outcome;
    });
  });
  handed.catch(noop);
  return [handed, passedOn];
}

const namesNeededBy = (container: Container, registration: Registration): Name[] =>
  namesIn(sourcesOf(container, registration).flat());

/** Wraps `make` in the interceptors, the first outermost. */
export function intercepted(
  build: Build,
  interceptors: InterceptorRecord[],
  make: () => unknown,
): () => unknown {
  const { container, registration } = build;
  const mayAwait = build.dependent && interceptors.some(({ run }) => isAsyncFunction(run));
  const type = typeOf(container, registration) ?? null;
  const plan = type && planOf(container, registration, type);
  // The names can differ between resolvers only for a destructured parameter or a transformed built-in name.
  if (plan && !plan.args.some((source) => 'keys' in source || 'fallback' in source))
    plan.names ??= namesNeededBy(container, registration);
  const context = {
    name: registration.name,
    type,
    dependencies: plan?.names?.slice() ?? namesNeededBy(container, registration),
    resolver: mayAwait ? container.host[VIEW](build) : container.host,
  };
  return interceptors.reduceRight(
    (inner: () => unknown, { run }) =>
      () => {
        let made: unknown;
        let handed: unknown;
        const result = run(context, () => {
          made = inner();
          handed = made;
          if (made instanceof Pending) [handed, made] = tee(made);
          return handed;
        });
        // If the interceptor returns the result of `next()` unchanged, do not await it: it may be a promise given to
        // instance().
        return result === handed ? made : awaited(result);
      },
    make,
  );
}

/** Tells the listeners that a look-up begins. Returns the function that tells them its result. */
export function announce(
  container: Container,
  registration: Registration,
  asker: Asker | undefined,
): (instance: unknown) => unknown {
  const { name, lifetime } = registration;
  const listeners = listenersOf(container);
  const depth = pathOf(asker).length;
  const cached =
    lifetime !== 'transient' &&
    (isPlainValue(registration) || !!container.readCache(registration)?.isReady);
  if (asker?.dependent) container.options.fork?.met(asker.dependent, registration);
  if (state.debug) console.log(`${'  '.repeat(depth)}-> '${printable(name)}'`);
  for (const listener of listeners) listener({ phase: 'before', name, depth, cached });
  return (instance) => {
    for (const listener of listeners) listener({ phase: 'after', name, depth, cached, instance });
    return instance;
  };
}
