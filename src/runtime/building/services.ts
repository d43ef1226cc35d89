/** `$services`: the resolver as an object, on which reading a key resolves it. */

import { DependencyResolverException } from '../../errors.js';
import { isLabelled, type Name, printable } from '../../names.js';
import { contains, visibleNames } from '../../registration/registry.js';
import type { Members } from '../../values.js';
import { tableOf } from '../compiling/tables.js';
import type { Container } from '../container.js';
import type { Origin } from './frames.js';

/** What the language, loggers and test tools try on any object. */
const isProbe = (key: Name): boolean =>
  typeof key === 'symbol'
    ? !isLabelled(key)
    : key in Object.prototype ||
      /^(toJSON|inspect|asymmetricMatch|nodeType|(\$\$|@@|__).*)$/.test(key);

function refuseChange(): never {
  throw new DependencyResolverException('$services is read-only. Use register() or replace().');
}

type Ask = (container: Container, name: Name, via?: Origin) => unknown;

/** The proxy's target. Its fields are private, since consoles print the target. */
class Services {
  #container: Container;
  #via: Origin | undefined;
  #ask: Ask;

  constructor(container: Container, via: Origin | undefined, ask: Ask) {
    this.#container = container;
    this.#via = via;
    this.#ask = ask;
  }

  static traps: ProxyHandler<Services> = {
    get(target, key) {
      const container = target.#container;
      // Awaiting it must build nothing, whatever is registered.
      if (key === 'then') return undefined;
      if (tableOf(container).names[key] || contains(container, key) || !isProbe(key))
        return target.#ask(container, key, target.#via);
      return key === 'toJSON' ? () => visibleNames(container).map(printable) : ({} as Members)[key];
    },
    has: (target, key) => contains(target.#container, key),
    ownKeys: (target) => visibleNames(target.#container),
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

export const servicesOf = (container: Container, via: Origin | undefined, ask: Ask): object =>
  new Proxy(new Services(container, via, ask), Services.traps);
