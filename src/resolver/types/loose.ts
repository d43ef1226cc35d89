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

/** What an interceptor is told about the service being made. */
export interface InterceptorContext {
  name: Name;
  /** The class or function; `null` for a value. */
  type: Unchecked;
  /** The names that the service asks for. */
  dependencies: Name[];
  /** The resolver that the service is built from. */
  resolver: IDependencyResolver;
}

/** Wraps the making of a service. In an async build, `next()` returns a promise. */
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
  /** Starts a registration. A class builds itself, with the arguments in `list`. */
  register(name: Key, list?: LooseList): this;
  /** Starts a registration that takes the place of this resolver's earlier ones of the name. */
  replace(name: Key, list?: LooseList): this;
  /** Merges into a copy of a registered object, or registers the object. */
  merge(name: Key, object: object): this;
  /** Wraps a service in what `wrap` returns. `list` gives its further arguments. */
  decorate(
    name: Key,
    wrap: (inner: Unchecked, ...dependencies: Unchecked[]) => unknown,
    list?: LooseList,
  ): this;
  /** Runs a function that adds registrations. Returns its result, or else this resolver. */
  use<R>(module: (resolver: this) => R): 0 extends 1 & R ? R : undefined extends R ? this : R;

  /** Builds the service with `new`. A `list` gives all its arguments, in order. */
  // biome-ignore lint/complexity/noBannedTypes: ES5 constructors have no construct signature
  as(type: Function, list?: LooseList): this;
  /** Builds the service by calling a function. A promise that it returns is awaited. */
  asFunction(fn: Injectable, list?: LooseList): this;
  /** A scoped transaction. `begin` gets the list's services and then `use`, and the service is what it passes to `use`. */
  asTransaction(begin: (...args: Unchecked[]) => unknown, list?: LooseList): this;
  /** Hands out a value as it is. */
  instance(value: unknown): this;
  /** Makes this another name for a registration. */
  asAlias(name: Key): this;
  /** Declares a name that each child supplies. */
  fromScope<_T = unknown>(): this;

  /** One instance, shared with all children. */
  asSingleton(): this;
  /** One instance for each resolver that asks. */
  asScoped(): this;
  /** A singleton that `start()` builds. */
  eager(): this;
  /** Labels the registration for `resolveTagged()` and `refTagged()`. */
  tag(...tags: Key[]): this;
  /** Creates the instance in place of `new`. */
  setFactory(factory: FactoryOf<unknown>): this;
  /** Runs once properties are set and methods called. A promise that it returns is awaited. */
  onInit(hook: Hook): this;
  /** Makes the service eager, and runs on `start()` once every eager service is ready. */
  onStart(hook: Hook): this;
  /** Runs on `pause()`. */
  onPause(hook: Hook): this;
  /** Runs on `resume()`. */
  onResume(hook: Hook): this;
  /** Runs on `commit()`: when the scope's work has succeeded, and only then. The service must be scoped. */
  onCommit(hook: Hook): this;
  /** Runs once every commit hook of the scope has succeeded. The service must be scoped. */
  afterCommit(hook: Hook): this;
  /** Runs on disposal in place of the instance's own disposer; `false` runs nothing. */
  onDispose(hook: Hook | false): this;

  /** Starts the constructor's arguments. */
  withConstructor(): this;
  /** Starts the function's arguments. */
  withParameters(): this;
  /** Starts the properties to set and the methods to call. */
  withProperties(): this;
  /** Opens an argument: the next one, or the one with this name or index. */
  param(nameOrIndex?: string | number): this;
  /** Opens a property. */
  prop(name: Name): this;
  /** Calls a method; `param()` gives it arguments. */
  func(name: Name): this;
  /** Fills the open slot with a value. */
  val(value: unknown): this;
  /** Fills the open slot with a service. */
  ref(name: Key): this;
  /** Fills the open slot with a service, or `undefined` if it is not registered. */
  refOptional(name: Key): this;
  /** Fills the open slot with a function that resolves a service when called. */
  refLazy(name: Key): this;
  /** Fills the open slot with an array of all services with a tag. */
  refTagged(tag: Key): this;
  /** Fills the open slot with objects and arrays that hold references at any depth. */
  compose(structure: (markers: Markers) => unknown): this;

  /** Wraps the making of every service. The first interceptor added is outermost. */
  intercept(interceptor: Interceptor): this;
  /** Wraps the making of one service. */
  intercept(name: Key, interceptor: Interceptor): this;

  /** Makes a child, which sees this resolver's registrations and may hide them. */
  create(options?: ChildOptions): IDependencyResolver;
  /** A read-only view on which reading a key resolves it. */
  readonly services: Readonly<Record<Name, Unchecked>>;
  /** Gets a service; an array, if the name was registered several times. */
  resolve<T = Unchecked>(name: KeyOf<T>): T;
  /** Like `resolve()`, but waits for async services. */
  resolveAsync<T = Unchecked>(name: KeyOf<T>): Promise<T>;
  /** Like `resolve()`, but gives `undefined` if this very name is not registered. */
  tryResolve<T = Unchecked>(name: KeyOf<T>): T | undefined;
  /** One instance for each registration of a name. */
  resolveAll<T = Unchecked>(name: KeyOf<T>): T[];
  /** A fresh instance that belongs to the caller. `args` go where no service does. */
  build<T = Unchecked>(name: KeyOf<T>, ...args: unknown[]): T;
  /** A read-only snapshot of a registration; an array for several, `null` for none. */
  getRegistration(name: Key): Unchecked;
}

export interface DependencyResolverConstructor {
  /** A resolver that behaves as di4js does. With a parent, a child of that resolver. */
  new (parent?: AnyResolver | null): IDependencyResolver;
  readonly prototype: IDependencyResolver;
}
