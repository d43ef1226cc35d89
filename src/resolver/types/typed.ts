/**
 * The type-checked registration chain. `S` maps service names to types, `M` is the mode, and `R` is
 * the registration in progress. Each state of the chain is a `Resolver` plus the steps that may
 * come next. The states refer to each other, which is why they are in one file.
 */

// biome-ignore-all lint/suspicious/noTsIgnore: compilers differ in which variance they can prove

import type {
  ChildOptions,
  FactoryOf,
  Operations,
  RegistrationSnapshot,
  Unchecked,
} from './common.js';
import type { IsComplete, Unfinished } from './exhaustive.js';
import type {
  AfterFirst,
  List,
  ParametersOf,
  Passes,
  ResultOf,
  Returning,
  Taking,
  Wrapping,
} from './list.js';
import type { Interceptor } from './loose.js';
import type { ClassOrToken, Key, TagFor } from './names.js';
import type {
  AnyName,
  ArgumentAt,
  ArgumentsOf,
  Declared,
  Exhaustive,
  Inferred,
  KnownName,
  Learn,
  Lookup,
  Merged,
  MethodNames,
  Names,
  Position,
  RoomAt,
  Settled,
} from './services.js';
import type { RefTo, Slot } from './slot.js';
import type { Begin } from './unit.js';

/** The map of names to types that a resolver knows. */
export type ServicesOf<R> = R extends { readonly '~services'?: [infer S] } ? S : never;

/**
 * The type that `createResolver<Services>()` returns. Use it for the parameter of a module in
 * another file.
 */
export type DeclaredResolver<Services> = Resolver<Services, Declared>;

type Service<S, M, K> = K extends '$resolver' ? Resolver<S, M> : Lookup<S, K>;

/**
 * The result of `use()`. If the module returns a resolver, its names are added to the map. If it
 * returns nothing, the map stays the same.
 */
type AfterUse<S, M, Result> = 0 extends 1 & Result
  ? Result
  : undefined extends Result
    ? Resolver<S, M>
    : '~services' extends keyof Result
      ? Resolver<M extends Declared ? S : Merged<S, ServicesOf<Result>>, M>
      : Result;

type Patch<S, M, N> = M extends Declared
  ? Partial<Lookup<S, N>>
  : N extends ClassOrToken
    ? Partial<Lookup<S, N>>
    : N extends Names<S>
      ? Partial<S[N]> | (Partial<S[N]> & Record<PropertyKey, unknown>)
      : unknown;

type Patched<S, N, O> =
  N extends Names<S> ? (keyof O extends keyof S[N] ? S[N] : S[N] & Omit<O, keyof S[N]>) : O;

/** A resolver that knows the names and types of its services. */
export interface Resolver<
  // A resolver with more names must be assignable to one with fewer, without a member-by-member
  // comparison. The compiler cannot prove that variance, hence the directives below. They are doc
  // comments so that the emitted declarations keep them.
  /** @ts-ignore */
  out S = Unchecked,
  /** @ts-ignore */
  out M = Inferred,
> extends Operations {
  /** Carries the map for `ServicesOf`. It does not exist at run time. */
  readonly '~services'?: [S];

  /**
   * Registers a class, with the class itself as the name. `list` gives all its constructor
   * arguments, in order.
   */
  register<T, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: List<S, M, L, A>,
  ): Registered<S, M, Open<T, A>>;
  /**
   * Starts a registration. If `name` is a class, that class is built unless a later step, such as
   * `as()`, provides something else.
   */
  register<N extends AnyName<S, M>>(name: N): Registering<N, S, M> & BuildingItself<N, S, M>;
  /**
   * Like `register(type, list)`, but replaces this resolver's earlier registration of the class.
   */
  replace<T, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: List<S, M, L, A>,
  ): Registered<S, M, Open<T, A>>;
  /** Like `register()`, but replaces this resolver's earlier registration of the name. */
  replace<N extends AnyName<S, M>>(name: N): Registering<N, S, M> & BuildingItself<N, S, M>;
  /**
   * Replaces a service with the result of `wrap`, which gets the original service as its first
   * argument. `list` gives the other arguments.
   */
  decorate<
    K extends KnownName<S, M>,
    const L extends readonly unknown[],
    F extends Taking<[Lookup<S, K>, ...Passes<S, L>], Lookup<S, K> | Promise<Lookup<S, K>>>,
  >(
    name: K,
    wrap: F & Returning<F, Lookup<S, K>> & Wrapping<F, Lookup<S, K>>,
    list: List<S, M, L, AfterFirst<ParametersOf<F>>>,
  ): Resolver<S, M>;
  /**
   * Replaces a service with the result of `wrap`, which gets the original service as its first
   * argument. Hooks and disposal still apply to the original.
   */
  decorate<K extends KnownName<S, M>>(
    name: K,
    wrap: (
      inner: Lookup<S, K>,
      ...autowired: M extends Exhaustive ? [] : Unchecked[]
    ) => Lookup<S, K> | Promise<Lookup<S, K>>,
  ): Resolver<S, M>;
  /**
   * Merges `object` into a copy of the object that is registered under `name`. If the name is not
   * registered yet, registers `object`.
   */
  merge<N extends AnyName<S, M>, O extends object & Patch<S, M, N>>(
    name: N,
    object: M extends Declared ? Patch<S, M, N> : O,
  ): Resolver<Learn<S, M, N, Patched<S, N, O>>, M>;
  /**
   * Calls `module` with this resolver, so that it can add registrations. Returns the module's
   * result, or this resolver if the module returns nothing.
   */
  use<Result>(module: (resolver: Resolver<S, M>) => Result): AfterUse<S, M, Result>;
  /**
   * Creates a child resolver, which inherits this resolver's registrations. `Extra` declares
   * further services that the child may register.
   */
  create<Extra = unknown>(options?: ChildOptions): Resolver<S & NoInference<Extra>, M>;

  /**
   * Adds an interceptor that runs around the building of every service. The first interceptor added
   * is outermost.
   */
  intercept(interceptor: Interceptor): this;
  /** Adds an interceptor that runs around the building of the service `name`. */
  intercept<K extends AnyName<S, M>>(
    name: K,
    interceptor: Interceptor<Lookup<S, K, Unchecked>>,
  ): this;

  /** The services as read-only properties: reading `services.db` resolves `'db'`. */
  readonly services: Readonly<S>;
  /** Returns the service, building it and its dependencies if necessary. */
  resolve<K extends KnownName<S, M>>(name: K): Service<S, M, K>;
  /** Like `resolve()`, but waits for async services. */
  resolveAsync<K extends KnownName<S, M>>(name: K): Promise<Awaited<Service<S, M, K>>>;
  /**
   * Like `resolve()`, but returns `undefined` if `name` is not registered. A missing dependency of
   * the service still throws.
   */
  tryResolve<K extends AnyName<S, M>>(name: K): Lookup<S, K, unknown> | undefined;
  /** Returns an array with one instance for each registration of the name. */
  resolveAll<K extends AnyName<S, M>>(name: K): Lookup<S, K, unknown>[];
  /**
   * Builds a new instance, which belongs to the caller: the resolver does not dispose it. `args` go
   * to the parameters that no service fills.
   */
  build<K extends Names<S> | ClassOrToken>(name: K, ...args: unknown[]): Built<Lookup<S, K>>;
  /**
   * Returns a read-only snapshot of the name's registration: an array if there are several, and
   * `null` if there is none.
   */
  getRegistration(name: Key): RegistrationSnapshot | readonly RegistrationSnapshot[] | null;
}

export type NoInference<T> = [T][T extends unknown ? 0 : never];

type Built<T> = T extends new (...args: Unchecked[]) => infer Instance ? Instance : T;

/**
 * The steps that follow `register()` and say how the service is provided. If the name already has a
 * type, the service must be of that type.
 */
export interface Registering<N, S, M, Expected = Lookup<S, N, unknown>> {
  /** Builds the service with `new`. `list` gives all its constructor arguments, in order. */
  as<T extends Expected, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: List<S, M, L, A>,
  ): Registered<Learn<S, M, N, T>, M, Open<T, A>>;
  /** Builds the service with `new`. */
  as<T extends Expected, A extends unknown[]>(
    type: new (...args: A) => T,
  ): Provided<Learn<S, M, N, T>, M, Open<T, A>>;
  /**
   * Builds the service by calling a function. `list` gives all its arguments, and the types of any
   * parameters that have no annotation.
   */
  asFunction<
    const L extends readonly unknown[],
    F extends Taking<Passes<S, L>, Expected | Promise<Expected>>,
  >(
    fn: F & Returning<F, Expected>,
    list: List<S, M, L, ParametersOf<F>>,
  ): Registered<
    Learn<S, M, N, Settled<ResultOf<F>>>,
    M,
    Open<Settled<ResultOf<F>>, ArgumentsOf<F>>
  >;
  /** Builds the service by calling the function at the end of an array of its dependencies. */
  asFunction<R extends Expected | Promise<Expected>>(
    dependencies: readonly [...unknown[], (...args: Unchecked[]) => R],
  ): Registered<Learn<S, M, N, Settled<R>>, M, Open<Settled<R>>>;
  /** Builds the service by calling a function. A promise that it returns is awaited. */
  asFunction<F extends (...args: Unchecked[]) => Expected | Promise<Expected>>(
    fn: F,
  ): Provided<
    Learn<S, M, N, Settled<ReturnType<F>>>,
    M,
    Open<Settled<ReturnType<F>>, Parameters<F>>
  >;
  /**
   * Registers a scoped transaction. `begin` is called with the services in `list`, followed by a
   * `use` callback. The value that `begin` passes to `use` becomes the service.
   */
  asTransaction<const L extends readonly unknown[], T extends Expected = Expected>(
    begin: Begin<Passes<S, L>, T>,
    list: List<S, M, L, Unchecked[]>,
  ): RegisteredTransaction<Learn<S, M, N, T>, M, T>;
  /** Registers an existing value, which is injected as it is. */
  instance<T extends Expected>(value: T): RegisteredValue<Learn<S, M, N, T>, M, T>;
  /** Makes the name being registered an alias: resolving it resolves `name`. */
  asAlias<K extends Key>(
    name: RefTo<S, M, K, Expected>,
  ): RegisteredName<Learn<S, M, N, Service<S, M, K>>, M, Service<S, M, K>>;
  /** Declares a name that each child resolver has to register, such as the current request. */
  fromScope<T extends Expected = Expected>(): RegisteredName<Learn<S, M, N, T>, M, T>;
  /** Labels the registration for `resolveTagged()` and `refTagged()`. */
  tag(...tags: Tags<unknown extends Expected ? Unchecked : Expected>): this;
}

/**
 * The registration in progress: the type of its instance, its parameters, and the lifetime chosen
 * so far.
 */
export interface Open<T = unknown, A extends unknown[] = unknown[], L = unknown> {
  type: T;
  args: A;
  lifetime: L;
}

type Provided<S, M, R extends Open> = M extends Exhaustive
  ? IsComplete<R['args'], never> extends true
    ? Registered<S, M, R>
    : Unfinished<S, M, R, never>
  : Registered<S, M, R>;

/**
 * The further steps that may follow `register()` if the name is a class that can be constructed.
 */
type BuildingItself<N, S, M> = N extends new (
  ...args: infer A
) => infer T
  ? Provided<S, M, Open<T, A>>
  : unknown;

export type Hook<T, S, M> =
  | Extract<MethodNames<T, () => unknown>, PropertyKey>
  | ((instance: T, resolver: Resolver<S, M>) => unknown);

export type Tags<T> = [TagFor<T>, ...TagFor<T>[]];

export interface Tagging<T, Next> {
  /** Labels the registration for `resolveTagged()` and `refTagged()`. */
  tag(...tags: Tags<T>): Next;
}

export interface Hooking<T, S, M, Next> extends Tagging<T, Next> {
  /**
   * Adds a hook that runs after the instance's properties are set and its `func()` methods are
   * called. If the hook returns a promise, that promise is awaited.
   */
  onInit(hook: Hook<T, S, M>): Next;
  /** Adds a hook that runs when the resolver's `pause()` is called. */
  onPause(hook: Hook<T, S, M>): Next;
  /** Adds a hook that runs when the resolver's `resume()` is called. */
  onResume(hook: Hook<T, S, M>): Next;
  /**
   * Sets a hook that runs on disposal in place of the instance's own dispose method. Pass `false`
   * to run nothing.
   */
  onDispose(hook: Hook<T, S, M> | false): Next;
}

export type Unless<L, Conflict> = L extends Conflict
  ? 'An eager service cannot be scoped'
  : unknown;

export interface Options<S, M, R extends Open>
  extends Hooking<R['type'], S, M, Registered<S, M, R>> {
  /** Makes the service a singleton: one instance, shared with all child resolvers. */
  asSingleton(): Registered<S, M, R>;
  /** Makes the service scoped: each resolver that resolves it gets an instance of its own. */
  asScoped(
    this: Unless<R['lifetime'], 'eager'>,
  ): Registered<S, M, Open<R['type'], R['args'], 'scoped'>>;
  /** Makes the service a singleton that `start()` builds, without waiting for its first use. */
  eager(
    this: Unless<R['lifetime'], 'scoped'>,
  ): Registered<S, M, Open<R['type'], R['args'], 'eager'>>;
  /**
   * Adds a hook that `start()` runs once every eager service is ready. This also makes the service
   * eager.
   */
  onStart(
    this: Unless<R['lifetime'], 'scoped'>,
    hook: Hook<R['type'], S, M>,
  ): Registered<S, M, Open<R['type'], R['args'], 'eager'>>;
  /**
   * Adds a hook that `commit()` runs, and so only when the scope's work has succeeded. The service
   * must be scoped.
   */
  onCommit(hook: Hook<R['type'], S, M>): Registered<S, M, R>;
  /**
   * Adds a hook that runs after every `onCommit` hook of the scope has succeeded. The service must
   * be scoped.
   */
  afterCommit(hook: Hook<R['type'], S, M>): Registered<S, M, R>;
  /** Sets a factory that creates the instance in place of `new`. */
  setFactory(factory: FactoryOf<R['type']>): Registered<S, M, R>;
  /** Starts the constructor arguments. Give each one with `param()`. */
  withConstructor(): WithArguments<S, M, R, never>;
  /** Starts the function's arguments. Give each one with `param()`. */
  withParameters(): WithArguments<S, M, R, never>;
  /** Starts property injection: `prop()` sets a property, and `func()` calls a method. */
  withProperties(): WithMembers<S, M, R>;
}

export interface Arguments<S, M, R extends Open, Used> {
  /**
   * Selects the next argument, or the one with this name or index. Follow it with a step such as
   * `ref()` or `val()`.
   */
  param<P extends string | number | undefined = undefined>(
    this: RoomAt<R['args'], Position<P, Used>>,
    nameOrIndex?: P,
  ): Slot<
    ArgumentAt<R['args'], Position<P, Used>>,
    S,
    M,
    WithArguments<S, M, R, Used | Position<P, Used>>
  >;
}

export interface Members<S, M, R extends Open> {
  /** Selects a property to set. Follow it with a step such as `ref()` or `val()`. */
  prop<K extends keyof R['type']>(name: K): Slot<R['type'][K], S, M, WithMembers<S, M, R>>;
  /** Calls a method of the new instance. Give its arguments with `param()`. */
  func<K extends MethodNames<R['type']>>(
    name: K,
  ): Calling<S, M, R, ArgumentsOf<R['type'][K]>, never>;
}

type Calling<S, M, R extends Open, A extends unknown[], Used> = M extends Exhaustive
  ? IsComplete<A, Used> extends true
    ? WithCall<S, M, R, A, Used>
    : CallArguments<S, M, R, A, Used>
  : WithCall<S, M, R, A, Used>;

export interface CallArguments<S, M, R extends Open, A extends unknown[], Used> {
  /** Selects the method's next argument, or the one with this name or index. */
  param<P extends string | number | undefined = undefined>(
    this: RoomAt<A, Position<P, Used>>,
    nameOrIndex?: P,
  ): Slot<ArgumentAt<A, Position<P, Used>>, S, M, Calling<S, M, R, A, Used | Position<P, Used>>>;
}

export interface NameOptions<S, M, T> extends Tagging<T, RegisteredName<S, M, T>> {}

export interface ValueOptions<S, M, T> extends Hooking<T, S, M, RegisteredValue<S, M, T>> {
  /**
   * Adds a hook that `start()` runs once every eager service is ready. This also makes the service
   * eager.
   */
  onStart(hook: Hook<T, S, M>): RegisteredValue<S, M, T>;
}

export interface TransactionOptions<S, M, T> extends Tagging<T, RegisteredTransaction<S, M, T>> {
  /** Adds a hook that runs once the transaction has begun, before it is injected anywhere. */
  onInit(hook: Hook<T, S, M>): RegisteredTransaction<S, M, T>;
  /**
   * Adds a hook that runs after every `onCommit` hook of the scope has succeeded. The transaction
   * has ended by then.
   */
  afterCommit(hook: Hook<T, S, M>): RegisteredTransaction<S, M, T>;
}

export type RegisteredTransaction<S, M, T> = Resolver<S, M> & TransactionOptions<S, M, T>;

export type RegisteredName<S, M, T = Unchecked> = Resolver<S, M> & NameOptions<S, M, T>;

export type RegisteredValue<S, M, T> = Resolver<S, M> & ValueOptions<S, M, T>;

export type Registered<S, M, R extends Open> = Resolver<S, M> & Options<S, M, R>;

export type WithArguments<S, M, R extends Open, Used> = Registered<S, M, R> &
  Arguments<S, M, R, Used>;

export type WithMembers<S, M, R extends Open> = Registered<S, M, R> & Members<S, M, R>;

export type WithCall<S, M, R extends Open, A extends unknown[], Used> = WithMembers<S, M, R> &
  CallArguments<S, M, R, A, Used>;
