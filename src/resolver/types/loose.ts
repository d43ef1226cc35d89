import type { Name } from '../../names.js';
import type {
  AnyResolver,
  ChildOptions,
  FactoryOf,
  Injectable,
  Operations,
  Unchecked,
} from './common.js';
import type { LazyItem, OptionalItem, TaggedItem, ValueItem } from './list.js';
import type { Key, KeyOf } from './names.js';
import type { UnitItem } from './unit.js';

/** Describes the service that is being built, for an interceptor. */
export interface InterceptorContext {
  name: Name;
  /** The class or function; `null` for a value. */
  type: Unchecked;
  /** The names of the service's dependencies. */
  dependencies: Name[];
  /** The resolver that the service is built from. */
  resolver: IDependencyResolver;
}

/**
 * A function that runs around the building of a service, and calls `next()` to build it. In an
 * async build, `next()` returns a promise.
 */
export type Interceptor<T = Unchecked> = (
  context: InterceptorContext,
  next: () => T,
) => T | Promise<T>;

type Hook = Name | ((instance: Unchecked, resolver: IDependencyResolver) => unknown);

export type LooseList = readonly (
  | Key
  | ValueItem<unknown>
  | OptionalItem<Key>
  | LazyItem<Key>
  | TaggedItem<Key>
  | UnitItem<readonly Key[]>
)[];

type Markers = Record<'ref' | 'refOptional' | 'refLazy' | 'refTagged', (name: Key) => unknown>;

/** A resolver that accepts any name and any step, as di4js does. */
export interface IDependencyResolver extends Operations {
  /**
   * Starts a registration. If `name` is a class, that class is built by default, and `list` gives
   * its constructor arguments.
   */
  register(name: Key, list?: LooseList): this;
  /** Like `register()`, but replaces this resolver's earlier registrations of the name. */
  replace(name: Key, list?: LooseList): this;
  /**
   * Merges `object` into a copy of the object that is registered under `name`. If the name is not
   * registered yet, registers `object`.
   */
  merge(name: Key, object: object): this;
  /**
   * Replaces a service with the result of `wrap`, which gets the original service as its first
   * argument. `list` gives the other arguments.
   */
  decorate(
    name: Key,
    wrap: (inner: Unchecked, ...dependencies: Unchecked[]) => unknown,
    list?: LooseList,
  ): this;
  /**
   * Calls `module` with this resolver, so that it can add registrations. Returns the module's
   * result, or this resolver if the module returns nothing.
   */
  use<R>(module: (resolver: this) => R): 0 extends 1 & R ? R : undefined extends R ? this : R;

  /** Builds the service with `new`. `list` gives all its constructor arguments, in order. */
  // biome-ignore lint/complexity/noBannedTypes: ES5 constructors have no construct signature
  as(type: Function, list?: LooseList): this;
  /** Builds the service by calling a function. A promise that it returns is awaited. */
  asFunction(fn: Injectable, list?: LooseList): this;
  /**
   * Registers a scoped transaction. `begin` is called with the services in `list`, followed by a
   * `use` callback. The value that `begin` passes to `use` becomes the service.
   */
  asTransaction(begin: (...args: Unchecked[]) => unknown, list?: LooseList): this;
  /** Registers an existing value, which is injected as it is. */
  instance(value: unknown): this;
  /** Makes the name being registered an alias: resolving it resolves `name`. */
  asAlias(name: Key): this;
  /** Declares a name that each child resolver has to register, such as the current request. */
  fromScope<_T = unknown>(): this;

  /** Makes the service a singleton: one instance, shared with all child resolvers. */
  asSingleton(): this;
  /** Makes the service scoped: each resolver that resolves it gets an instance of its own. */
  asScoped(): this;
  /** Makes the service a singleton that `start()` builds, without waiting for its first use. */
  eager(): this;
  /** Labels the registration for `resolveTagged()` and `refTagged()`. */
  tag(...tags: Key[]): this;
  /** Sets a factory that creates the instance in place of `new`. */
  setFactory(factory: FactoryOf<unknown>): this;
  /**
   * Adds a hook that runs after the instance's properties are set and its `func()` methods are
   * called. If the hook returns a promise, that promise is awaited.
   */
  onInit(hook: Hook): this;
  /**
   * Adds a hook that `start()` runs once every eager service is ready. This also makes the service
   * eager.
   */
  onStart(hook: Hook): this;
  /** Adds a hook that runs when the resolver's `pause()` is called. */
  onPause(hook: Hook): this;
  /** Adds a hook that runs when the resolver's `resume()` is called. */
  onResume(hook: Hook): this;
  /**
   * Adds a hook that `commit()` runs, and so only when the scope's work has succeeded. The service
   * must be scoped.
   */
  onCommit(hook: Hook): this;
  /**
   * Adds a hook that runs after every `onCommit` hook of the scope has succeeded. The service must
   * be scoped.
   */
  afterCommit(hook: Hook): this;
  /**
   * Sets a hook that runs on disposal in place of the instance's own dispose method. Pass `false`
   * to run nothing.
   */
  onDispose(hook: Hook | false): this;

  /** Starts the constructor arguments. Give each one with `param()`. */
  withConstructor(): this;
  /** Starts the function's arguments. Give each one with `param()`. */
  withParameters(): this;
  /** Starts property injection: `prop()` sets a property, and `func()` calls a method. */
  withProperties(): this;
  /**
   * Selects the next argument, or the one with this name or index. Follow it with a step such as
   * `ref()` or `val()`.
   */
  param(nameOrIndex?: string | number): this;
  /** Selects a property to set. Follow it with a step such as `ref()` or `val()`. */
  prop(name: Name): this;
  /** Calls a method of the new instance. Give its arguments with `param()`. */
  func(name: Name): this;
  /** Passes a value to the selected argument or property. */
  val(value: unknown): this;
  /** Passes a service to the selected argument or property. */
  ref(name: Key): this;
  /** Like `ref()`, but passes `undefined` if the name is not registered. */
  refOptional(name: Key): this;
  /** Like `ref()`, but passes a function that resolves the service when it is called. */
  refLazy(name: Key): this;
  /** Passes an array of all services with the tag to the selected argument or property. */
  refTagged(tag: Key): this;
  /**
   * Passes the object or array that `structure` returns. It may contain references to services at
   * any depth.
   */
  compose(structure: (markers: Markers) => unknown): this;

  /**
   * Adds an interceptor that runs around the building of every service. The first interceptor added
   * is outermost.
   */
  intercept(interceptor: Interceptor): this;
  /** Adds an interceptor that runs around the building of the service `name`. */
  intercept(name: Key, interceptor: Interceptor): this;

  /**
   * Creates a child resolver. The child inherits this resolver's registrations, and may override
   * them with its own.
   */
  create(options?: ChildOptions): IDependencyResolver;
  /** The services as read-only properties: reading `services.db` resolves `'db'`. */
  readonly services: Readonly<Record<Name, Unchecked>>;
  /**
   * Returns the service, building it if necessary. If the name was registered several times,
   * returns an array.
   */
  resolve<T = Unchecked>(name: KeyOf<T>): T;
  /** Like `resolve()`, but waits for async services. */
  resolveAsync<T = Unchecked>(name: KeyOf<T>): Promise<T>;
  /**
   * Like `resolve()`, but returns `undefined` if `name` is not registered. A missing dependency of
   * the service still throws.
   */
  tryResolve<T = Unchecked>(name: KeyOf<T>): T | undefined;
  /** Returns an array with one instance for each registration of the name. */
  resolveAll<T = Unchecked>(name: KeyOf<T>): T[];
  /**
   * Builds a new instance, which belongs to the caller: the resolver does not dispose it. `args` go
   * to the parameters that no service fills.
   */
  build<T = Unchecked>(name: KeyOf<T>, ...args: unknown[]): T;
  /**
   * Returns a read-only snapshot of the name's registration: an array if there are several, and
   * `null` if there is none.
   */
  getRegistration(name: Key): Unchecked;
}

export interface DependencyResolverConstructor {
  /**
   * Creates a resolver that behaves as di4js does. If `parent` is given, the new resolver is its
   * child.
   */
  new (parent?: AnyResolver | null): IDependencyResolver;
  readonly prototype: IDependencyResolver;
}
