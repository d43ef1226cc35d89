/** Interceptors and listeners. Nothing here runs for a resolver that has none. */

import { printable } from '../names.js';
import { namesIn, sourcesOf, typeOf } from '../planning/edges.js';
import type { InterceptorRecord, Registration } from '../registration/records.js';
import { type Callable, noop } from '../values.js';
import type { Frame } from './model.js';
import { andThen, awaited, Pending, toPromise } from './pending.js';
import { state } from './state.js';

declare const console: { log(text: string): void };

export function intercepted(
  frame: Frame,
  interceptors: InterceptorRecord[],
  make: () => unknown,
): unknown {
  const { scope, registration } = frame;
  const context = {
    name: registration.name,
    type: typeOf(scope, registration) ?? null,
    dependencies: namesIn(sourcesOf(scope, registration).flat()),
    resolver: scope.host,
  };
  function from(index: number): unknown {
    const interceptor = interceptors[index];
    if (!interceptor) return make();
    let made: unknown;
    let handed: unknown;
    const result = interceptor.run(context, () => {
      made = from(index + 1);
      handed = toPromise(made);
      if (made instanceof Pending) (handed as Promise<unknown>).catch(noop);
      return handed;
    });
    // What is handed back unchanged stays what it was, even a promise given to instance().
    return result === handed ? made : awaited(result);
  }
  return from(0);
}

export function traced(
  listeners: Callable[],
  { name }: Registration,
  parent: Frame | undefined,
  cached: boolean,
  lookUp: () => unknown,
): unknown {
  const depth = parent ? parent.depth + 1 : 0;
  if (state.debug) console.log(`${'  '.repeat(depth)}-> '${printable(name)}'`);
  for (const listener of listeners) listener({ phase: 'before', name, depth, cached });
  return andThen(lookUp(), (instance) => {
    for (const listener of listeners) listener({ phase: 'after', name, depth, cached, instance });
    return instance;
  });
}
