/** Interceptors and listeners. Nothing here runs for a resolver that has none. */

import { printable } from '../../names.js';
import { homeOf, namesIn, sourcesOf, typeOf } from '../../planning/edges.js';
import type { InterceptorRecord, Registration } from '../../registration/records.js';
import { settingsOf } from '../../registration/settings.js';
import { noop } from '../../values.js';
import type { Container, Frame } from '../model.js';
import { state } from '../state.js';
import { awaited, Pending, toPromise } from '../waiting/pending.js';
import { isPlainValue, readCell } from './cache.js';

declare const console: { log(text: string): void };

/** Wraps `make` in the interceptors, the first outermost. */
export function intercepted(
  frame: Frame,
  interceptors: InterceptorRecord[],
  make: () => unknown,
): () => unknown {
  const { container, registration } = frame;
  const context = {
    name: registration.name,
    type: typeOf(container, registration) ?? null,
    dependencies: namesIn(sourcesOf(container, registration).flat()),
    resolver: container.host,
  };
  return interceptors.reduceRight(
    (inner: () => unknown, { run }) =>
      () => {
        let made: unknown;
        let handed: unknown;
        const result = run(context, () => {
          made = inner();
          handed = toPromise(made);
          if (made instanceof Pending) (handed as Promise<unknown>).catch(noop);
          return handed;
        });
        // What is handed back unchanged stays what it was, even a promise given to instance().
        return result === handed ? made : awaited(result);
      },
    make,
  );
}

/** Reports the start of a look-up, and returns what reports its end. */
export function announce(
  container: Container,
  registration: Registration,
  asker: Frame | undefined,
): (instance: unknown) => unknown {
  const { name, lifetime } = registration;
  const { listeners } = settingsOf(container);
  const depth = asker ? asker.depth + 1 : 0;
  const cached =
    lifetime !== 'transient' &&
    (isPlainValue(registration) ||
      !!readCell(homeOf(container, registration), registration)?.ready);
  if (state.debug) console.log(`${'  '.repeat(depth)}-> '${printable(name)}'`);
  for (const listener of listeners) listener({ phase: 'before', name, depth, cached });
  return (instance) => {
    for (const listener of listeners) listener({ phase: 'after', name, depth, cached, instance });
    return instance;
  };
}
