/** `$services`: the resolver as an object, on which reading a key resolves it. */

import { DependencyResolverException } from '../../errors.js';
import { isLabelled, type Name, printable } from '../../names.js';
import { componentsOf } from '../../planning/components.js';
import { needsOf } from '../../planning/edges.js';
import type { Registration } from '../../registration/records.js';
import { contains, visibleNames, visibleRegistrations } from '../../registration/registry.js';
import type { Members } from '../../values.js';
import { tableOf } from '../compiler/cache.js';
import type { Container } from '../container.js';
import type { Asker } from './build.js';
import { captorOf, runningAsker } from './caller.js';

/**
 * Whether a key is one that the language, loggers or test tools try on any object. Reading such a key must not throw.
 */
const isProbe = (key: Name): boolean =>
  typeof key === 'symbol'
    ? !isLabelled(key)
    : key in Object.prototype ||
      /^(toJSON|inspect|asymmetricMatch|nodeType|(\$\$|@@|__).*)$/.test(key);

function refuseChange(): never {
  throw new DependencyResolverException('$services is read-only. Use register() or replace().');
}

/**
 * The keys that `$services` lists. A rest or a spread reads every key, so this leaves out those that would throw a
 * cycle or lifetime error.
 */
function namesWithinReach(container: Container, via: Asker | undefined): Name[] {
  const barred = new Set<unknown>();
  for (let at = via && runningAsker(); at; at = at.parent) barred.add(at.registration);
  if (!barred.size && !captorOf(via)) return visibleNames(container);
  const all = visibleRegistrations(container);
  const needs = (each: Registration): Registration[] => needsOf(container, each);
  for (const group of componentsOf(all, needs)) {
    const isBarred = (each: Registration): unknown =>
      barred.has(each) ||
      (captorOf(via) && each.lifetime === 'scoped') ||
      each.provider.kind === 'supplied';
    if ([...group, ...group.flatMap(needs)].some(isBarred))
      for (const each of group) barred.add(each);
  }
  return all.filter((each) => !barred.has(each) || each.cached?.isReady).map(({ name }) => name);
}

type Ask = (container: Container, name: Name, via?: Asker) => unknown;

/** The proxy's target. Its fields are private, since consoles print the target. */
class Services {
  #container: Container;
  #via: Asker | undefined;
  #ask: Ask;

  constructor(container: Container, via: Asker | undefined, ask: Ask) {
    this.#container = container;
    this.#via = via;
    this.#ask = ask;
  }

  static traps: ProxyHandler<Services> = {
    get(target, key) {
      const container = target.#container;
      // Awaiting `$services` must not build a service that is called `then`.
      if (key === 'then') return undefined;
      if (tableOf(container).names[key] || contains(container, key) || !isProbe(key))
        return target.#ask(container, key, target.#via);
      return key === 'toJSON' ? () => visibleNames(container).map(printable) : ({} as Members)[key];
    },
    has: (target, key) => contains(target.#container, key),
    ownKeys: (target) => namesWithinReach(target.#container, target.#via),
    getOwnPropertyDescriptor: (target, key) =>
      contains(target.#container, key)
        ? {
            enumerable: true,
            configurable: true,
            get: () => target.#ask(target.#container, key, target.#via),
          }
        : undefined,
    set: refuseChange,
    defineProperty: refuseChange,
    deleteProperty: refuseChange,
    preventExtensions: refuseChange,
  };
}

export const servicesOf = (container: Container, via: Asker | undefined, ask: Ask): object =>
  new Proxy(new Services(container, via, ask), Services.traps);
