/**
 * The checked chain. `S` maps names to types, `M` is the mode, and `R` is the open registration.
 * Each state is a `Resolver` plus the steps that may come next. They refer to each other, and so
 * stand together.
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

/** The type of `createResolver<Services>()`, for a module in another file to take. */
export type DeclaredResolver<Services> = Resolver<Services, Declared>;

type Service<S, M, K> = K extends '$resolver' ? Resolver<S, M> : Lookup<S, K>;

/** A module that returns a resolver adds that resolver's names; one that returns nothing, none. */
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
  // A resolver with more names must pass for one with fewer, without a member-by-member comparison.
  // The compiler cannot prove that; the directive is a doc comment so that the declarations keep it.
  /** @ts-ignore */
  out S = Unchecked,
  /** @ts-ignore */
  out M = Inferred,
> extends Operations {
  /** Carries the map for `ServicesOf`. It does not exist at run time. */
  readonly '~services'?: [S];

  /** Registers a class under itself. The list gives all its arguments, in order. */
  register<T, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: List<S, M, L, A>,
  ): Registered<S, M, Open<T, A>>;
  /** Starts a registration. A class builds itself, unless a later step says otherwise. */
  register<N extends AnyName<S, M>>(name: N): Registering<N, S, M> & BuildingItself<N, S, M>;
  /** Registers a class under itself, in place of this resolver's earlier registration of it. */
  replace<T, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: List<S, M, L, A>,
  ): Registered<S, M, Open<T, A>>;
  /** Starts a registration that takes the place of this resolver's earlier one of the name. */
  replace<N extends AnyName<S, M>>(name: N): Registering<N, S, M> & BuildingItself<N, S, M>;
  /** Wraps a service in what `wrap` returns. The list gives its further arguments. */
  decorate<
    K extends KnownName<S, M>,
    const L extends readonly unknown[],
    F extends Taking<[Lookup<S, K>, ...Passes<S, L>], Lookup<S, K> | Promise<Lookup<S, K>>>,
  >(
    name: K,
    wrap: F & Returning<F, Lookup<S, K>> & Wrapping<F, Lookup<S, K>>,
    list: List<S, M, L, AfterFirst<ParametersOf<F>>>,
  ): Resolver<S, M>;
  /** Wraps a service in what `wrap` returns. Hooks and disposal stay with the inner one. */
  decorate<K extends KnownName<S, M>>(
    name: K,
    wrap: (
      inner: Lookup<S, K>,
      ...autowired: M extends Exhaustive ? [] : Unchecked[]
    ) => Lookup<S, K> | Promise<Lookup<S, K>>,
  ): Resolver<S, M>;
  /** Merges into a copy of a registered object, or registers the object. */
  merge<N extends AnyName<S, M>, O extends object & Patch<S, M, N>>(
    name: N,
    object: M extends Declared ? Patch<S, M, N> : O,
  ): Resolver<Learn<S, M, N, Patched<S, N, O>>, M>;
  /** Runs a function that adds registrations. Returns its result, or else this resolver. */
  use<Result>(module: (resolver: Resolver<S, M>) => Result): AfterUse<S, M, Result>;
  /** Makes a child, which sees this resolver's registrations and may add those of `Extra`. */
  create<Extra = unknown>(options?: ChildOptions): Resolver<S & NoInference<Extra>, M>;

  /** Wraps the making of every service. The first interceptor added is outermost. */
  intercept(interceptor: Interceptor): this;
  /** Wraps the making of one service. */
  intercept<K extends AnyName<S, M>>(
    name: K,
    interceptor: Interceptor<Lookup<S, K, Unchecked>>,
  ): this;

  /** A read-only view on which reading a key resolves it. */
  readonly services: Readonly<S>;
  /** Gets a service. */
  resolve<K extends KnownName<S, M>>(name: K): Service<S, M, K>;
  /** Like `resolve()`, but waits for async services. */
  resolveAsync<K extends KnownName<S, M>>(name: K): Promise<Awaited<Service<S, M, K>>>;
  /** Like `resolve()`, but gives `undefined` if this very name is not registered. */
  tryResolve<K extends AnyName<S, M>>(name: K): Lookup<S, K, unknown> | undefined;
  /** One instance for each registration of a name. */
  resolveAll<K extends AnyName<S, M>>(name: K): Lookup<S, K, unknown>[];
  /** A fresh instance that belongs to the caller. `args` go where no service does. */
  build<K extends Names<S> | ClassOrToken>(name: K, ...args: unknown[]): Built<Lookup<S, K>>;
  /** A read-only snapshot of a registration; an array for several, `null` for none. */
  getRegistration(name: Key): RegistrationSnapshot | readonly RegistrationSnapshot[] | null;
}

export type NoInference<T> = [T][T extends unknown ? 0 : never];

type Built<T> = T extends new (...args: Unchecked[]) => infer Instance ? Instance : T;

/** After `register()`: what the name stands for. A known name keeps to its type. */
export interface Registering<N, S, M, Expected = Lookup<S, N, unknown>> {
  /** Builds the service with `new`. The list gives all its arguments, in order. */
  as<T extends Expected, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: List<S, M, L, A>,
  ): Registered<Learn<S, M, N, T>, M, Open<T, A>>;
  /** Builds the service with `new`. */
  as<T extends Expected, A extends unknown[]>(
    type: new (...args: A) => T,
  ): Provided<Learn<S, M, N, T>, M, Open<T, A>>;
  /** Builds the service by calling a function. The list gives all its arguments, and types them. */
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
  /** A scoped transaction. `begin` gets the list's services and then `use`, and the service is what it passes to `use`. */
  asTransaction<const L extends readonly unknown[], T extends Expected = Expected>(
    begin: Begin<Passes<S, L>, T>,
    list: List<S, M, L, Unchecked[]>,
  ): RegisteredTransaction<Learn<S, M, N, T>, M, T>;
  /** Hands out a value as it is. */
  instance<T extends Expected>(value: T): RegisteredValue<Learn<S, M, N, T>, M, T>;
  /** Makes this another name for a registration. */
  asAlias<K extends Key>(
    name: RefTo<S, M, K, Expected>,
  ): RegisteredName<Learn<S, M, N, Service<S, M, K>>, M, Service<S, M, K>>;
  /** Declares a name that each child supplies. */
  fromScope<T extends Expected = Expected>(): RegisteredName<Learn<S, M, N, T>, M, T>;
  /** Labels the registration for `resolveTagged()` and `refTagged()`. */
  tag(...tags: Tags<unknown extends Expected ? Unchecked : Expected>): this;
}

/** The open registration: its instance, its arguments, and what was said of its lifetime. */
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

/** What else may follow `register()`, if the name is a class that can be built. */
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
  /** Runs once properties are set and methods called. A promise that it returns is awaited. */
  onInit(hook: Hook<T, S, M>): Next;
  /** Runs on `pause()`. */
  onPause(hook: Hook<T, S, M>): Next;
  /** Runs on `resume()`. */
  onResume(hook: Hook<T, S, M>): Next;
  /** Runs on disposal in place of the instance's own disposer; `false` runs nothing. */
  onDispose(hook: Hook<T, S, M> | false): Next;
}

export type Unless<L, Conflict> = L extends Conflict
  ? 'An eager service cannot be scoped'
  : unknown;

export interface Options<S, M, R extends Open>
  extends Hooking<R['type'], S, M, Registered<S, M, R>> {
  /** One instance, shared with all children. */
  asSingleton(): Registered<S, M, R>;
  /** One instance for each resolver that asks. */
  asScoped(
    this: Unless<R['lifetime'], 'eager'>,
  ): Registered<S, M, Open<R['type'], R['args'], 'scoped'>>;
  /** A singleton that `start()` builds. */
  eager(
    this: Unless<R['lifetime'], 'scoped'>,
  ): Registered<S, M, Open<R['type'], R['args'], 'eager'>>;
  /** Makes the service eager, and runs on `start()` once every eager service is ready. */
  onStart(
    this: Unless<R['lifetime'], 'scoped'>,
    hook: Hook<R['type'], S, M>,
  ): Registered<S, M, Open<R['type'], R['args'], 'eager'>>;
  /** Runs on `commit()`: when the scope's work has succeeded, and only then. The service must be scoped. */
  onCommit(hook: Hook<R['type'], S, M>): Registered<S, M, R>;
  /** Runs once every commit hook of the scope has succeeded. The service must be scoped. */
  afterCommit(hook: Hook<R['type'], S, M>): Registered<S, M, R>;
  /** Creates the instance in place of `new`. */
  setFactory(factory: FactoryOf<R['type']>): Registered<S, M, R>;
  /** Starts the constructor's arguments. */
  withConstructor(): WithArguments<S, M, R, never>;
  /** Starts the function's arguments. */
  withParameters(): WithArguments<S, M, R, never>;
  /** Starts the properties to set and the methods to call. */
  withProperties(): WithMembers<S, M, R>;
}

export interface Arguments<S, M, R extends Open, Used> {
  /** Opens an argument: the next one, or the one with this name or index. */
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
  /** Opens a property. */
  prop<K extends keyof R['type']>(name: K): Slot<R['type'][K], S, M, WithMembers<S, M, R>>;
  /** Calls a method; `param()` gives it arguments. */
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
  /** Opens an argument of the method: the next one, or the one with this name or index. */
  param<P extends string | number | undefined = undefined>(
    this: RoomAt<A, Position<P, Used>>,
    nameOrIndex?: P,
  ): Slot<ArgumentAt<A, Position<P, Used>>, S, M, Calling<S, M, R, A, Used | Position<P, Used>>>;
}

export interface NameOptions<S, M, T> extends Tagging<T, RegisteredName<S, M, T>> {}

export interface ValueOptions<S, M, T> extends Hooking<T, S, M, RegisteredValue<S, M, T>> {
  /** Makes the service eager, and runs on `start()` once every eager service is ready. */
  onStart(hook: Hook<T, S, M>): RegisteredValue<S, M, T>;
}

export interface TransactionOptions<S, M, T> extends Tagging<T, RegisteredTransaction<S, M, T>> {
  /** Runs once the transaction has begun, before anything else gets it. */
  onInit(hook: Hook<T, S, M>): RegisteredTransaction<S, M, T>;
  /** Runs once every commit hook of the scope has succeeded. The transaction has ended by then. */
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
