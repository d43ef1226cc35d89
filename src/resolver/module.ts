import { badArgument, checkName, DependencyResolverException } from '../errors.js';
import type { Name } from '../names.js';
import { ACCESS } from '../protocol.js';
import { changedAll } from '../registration/clock.js';
import {
  InstanceFactory,
  InstanceFactoryOptions,
  NameTransformer,
} from '../registration/factory.js';
import { state } from '../runtime/state.js';
import {
  ASYNC_DISPOSE,
  type Callable,
  DISPOSE,
  isFunction,
  isObject,
  type Members,
} from '../values.js';
import { VERSION } from '../version.js';
import { createResolver, DependencyResolver } from './create.js';
import { lazy, optional, tagged, token, value } from './items.js';
import type { AnyResolver } from './types/common.js';
import type { IDependencyResolver } from './types/loose.js';
import type { Key } from './types/names.js';

/** The module itself. Every resolver method on it goes to the default resolver. */
export interface FluentDi extends IDependencyResolver {
  readonly version: string;
  /** Logs the tree of names being resolved. */
  debug: boolean;
  /** The process-wide resolver, or the one named `context`. Each is made on first use. */
  getDefaultDependencyResolver(context?: Key): IDependencyResolver;
  /** Replaces the process-wide resolver, or the one named `context`; `null` resets it. */
  setDefaultDependencyResolver(resolver: AnyResolver | null, context?: Key): void;
  createResolver: typeof createResolver;
  token: typeof token;
  value: typeof value;
  optional: typeof optional;
  lazy: typeof lazy;
  tagged: typeof tagged;
  DependencyResolver: typeof DependencyResolver;
  DependencyResolverException: typeof DependencyResolverException;
  InstanceFactory: typeof InstanceFactory;
  InstanceFactoryOptions: typeof InstanceFactoryOptions;
  NameTransformer: typeof NameTransformer;
}

function createModule(): FluentDi {
  const defaults = new Map<Name | undefined, IDependencyResolver>();

  function getDefaultDependencyResolver(context?: Name): IDependencyResolver {
    const key =
      context === undefined ? context : checkName('getDefaultDependencyResolver', context);
    const resolver = defaults.get(key) ?? new DependencyResolver();
    defaults.set(key, resolver);
    return resolver;
  }

  const module = {
    version: VERSION,
    get debug(): boolean {
      return state.debug;
    },
    set debug(on: boolean) {
      state.debug = !!on;
      changedAll();
    },
    get isAutowired(): boolean {
      return getDefaultDependencyResolver().isAutowired;
    },
    get services(): object {
      return getDefaultDependencyResolver().services;
    },
    getDefaultDependencyResolver,
    setDefaultDependencyResolver(resolver: unknown, context?: Name): void {
      const method = 'setDefaultDependencyResolver';
      const key = context === undefined ? context : checkName(method, context);
      if (resolver === null || resolver === undefined) defaults.delete(key);
      else if (isObject(resolver) && resolver !== module && isFunction(resolver.resolve)) {
        defaults.set(key, resolver as unknown as IDependencyResolver);
      } else throw badArgument(method, 'a resolver', resolver);
    },
    createResolver,
    token,
    value,
    optional,
    lazy,
    tagged,
    DependencyResolver,
    DependencyResolverException,
    InstanceFactory,
    InstanceFactoryOptions,
    NameTransformer,
  } as Members;

  const symbols: symbol[] = [DISPOSE, ASYNC_DISPOSE, ACCESS];
  for (const key of Reflect.ownKeys(DependencyResolver.prototype)) {
    if (key in module || (typeof key === 'symbol' && !symbols.includes(key))) continue;
    module[key] = (...args: unknown[]): unknown =>
      ((getDefaultDependencyResolver() as unknown as Members)[key] as Callable)(...args);
  }
  return module as unknown as FluentDi;
}

export const di: FluentDi = /* @__PURE__ */ createModule();
