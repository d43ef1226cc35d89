/** The public types of the small resolver. They share their checks with the full resolver's types. */

// biome-ignore-all lint/suspicious/noTsIgnore: compilers differ in which variance they can prove

import type { ChildOptions, Disposal, Operations, Unchecked } from '../resolver/types/common.js';
import type {
  List,
  ParametersOf,
  Passes,
  ResultOf,
  Returning,
  Taking,
} from '../resolver/types/list.js';
import type { Key } from '../resolver/types/names.js';
import type {
  AnyName,
  ArgumentAt,
  ArgumentsOf,
  Declared,
  Inferred,
  KnownName,
  Learn,
  Lookup,
  Merged,
  MethodNames,
  Position,
  RoomAt,
  Settled,
} from '../resolver/types/services.js';
import type { RefTo, Slot } from '../resolver/types/slot.js';
import type { NoInference, Open, ServicesOf, Tags, Unless } from '../resolver/types/typed.js';
import type { Begin } from '../resolver/types/unit.js';

/** The type of `createResolver<Services>()`, for a module in another file to take. */
export type DeclaredResolver<Services> = Resolver<Services, Declared>;

type Service<S, M, K> = K extends '$resolver' ? Resolver<S, M> : Lookup<S, K>;

type Lacking = '$services' | '$consumer';

/** Refuses a name or a list with `$services` or `$consumer`, which only the full resolver has. */
type Offered<K, Names = K> = [Extract<Names, Lacking>] extends [never]
  ? K
  : 'Only the full resolver has $services and $consumer';

type ListOf<S, M, L extends readonly unknown[], A extends unknown[]> =
  (L extends never ? L : never) | Offered<List<S, M, L, A>, L[number]>;

type AfterUse<S, M, Result> = 0 extends 1 & Result
  ? Result
  : undefined extends Result
    ? Resolver<S, M>
    : '~services' extends keyof Result
      ? Resolver<M extends Declared ? S : Merged<S, ServicesOf<Result>>, M>
      : Result;

/** A small resolver that knows the names and types of its services. */
export interface Resolver<
  /** @ts-ignore */
  out S = Unchecked,
  /** @ts-ignore */
  out M = Inferred,
> extends Disposal,
    Pick<Operations, 'contains' | 'resolveTagged' | 'commit' | 'dispose'> {
  /** These carry the map and the mode for other types. They do not exist at run time. */
  readonly '~services'?: [S];
  readonly '~lite'?: [M];

  /** Registers a class under itself. The list gives all its arguments, in order. */
  register<T, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: ListOf<S, M, L, A>,
  ): Registered<S, M, Open<T, A>>;
  /** Starts a registration. A class builds itself, unless a later step says otherwise. */
  register<N extends AnyName<S, M>>(name: N): Registering<N, S, M> & BuildingItself<N, S, M>;
  /** The same as `register`, in place of this resolver's earlier registration of the name. */
  replace: Resolver<S, M>['register'];
  /** Runs a function that adds registrations. Returns its result, or else this resolver. */
  use<Result>(module: (resolver: Resolver<S, M>) => Result): AfterUse<S, M, Result>;
  /** Makes a child, which sees this resolver's registrations and may add those of `Extra`. */
  create<Extra = unknown>(options?: ChildOptions): Resolver<S & NoInference<Extra>, M>;

  /** Gets a service. */
  resolve<K extends Exclude<KnownName<S, M>, Lacking>>(name: K): Service<S, M, K>;
  /** Like `resolve()`, but waits for async services. */
  resolveAsync<K extends Exclude<KnownName<S, M>, Lacking>>(
    name: K,
  ): Promise<Awaited<Service<S, M, K>>>;
  /** Like `resolve()`, but gives `undefined` if this very name is not registered. */
  tryResolve<K extends AnyName<S, M>>(name: K): Lookup<S, K, unknown> | undefined;

  /** Builds the eager services. */
  start(): Promise<void>;
  /** Like `dispose()`, but waits for builds under way and for each async disposer. */
  disposeAsync(): Promise<void>;
}

/** After `register()`: what the name stands for. A known name keeps to its type. */
export interface Registering<N, S, M, Expected = Lookup<S, N, unknown>> {
  /** Builds the service with `new`. The list gives all its arguments, in order. */
  as<T extends Expected, A extends unknown[], const L extends readonly unknown[]>(
    type: new (...args: A) => T,
    list: ListOf<S, M, L, A>,
  ): Registered<Learn<S, M, N, T>, M, Open<T, A>>;
  /** Builds the service with `new`. */
  as<T extends Expected, A extends unknown[]>(
    type: new (...args: A) => T,
  ): Registered<Learn<S, M, N, T>, M, Open<T, A>>;
  /** Builds the service by calling a function. The list gives all its arguments, and types them. */
  asFunction<
    const L extends readonly unknown[],
    F extends Taking<Passes<S, L>, Expected | Promise<Expected>>,
  >(
    fn: F & Returning<F, Expected>,
    list: ListOf<S, M, L, ParametersOf<F>>,
  ): Registered<
    Learn<S, M, N, Settled<ResultOf<F>>>,
    M,
    Open<Settled<ResultOf<F>>, ArgumentsOf<F>>
  >;
  /** Builds the service by calling a function. A promise that it returns is awaited. */
  asFunction<F extends (...args: Unchecked[]) => Expected | Promise<Expected>>(
    fn: F,
  ): Registered<
    Learn<S, M, N, Settled<ReturnType<F>>>,
    M,
    Open<Settled<ReturnType<F>>, Parameters<F>>
  >;
  /** A scoped transaction. `begin` gets the list's services and then `use`, and the service is what it passes to `use`. */
  asTransaction<const L extends readonly unknown[], T extends Expected = Expected>(
    begin: Begin<Passes<S, L>, T>,
    list: ListOf<S, M, L, Unchecked[]>,
  ): RegisteredTransaction<Learn<S, M, N, T>, M, T>;
  /** Hands out a value as it is. */
  instance<T extends Expected>(value: T): RegisteredValue<Learn<S, M, N, T>, M, T>;
  /** Makes this another name for a registration. */
  asAlias<K extends Key>(
    name: RefTo<S, M, K, Expected>,
  ): RegisteredName<Learn<S, M, N, Service<S, M, K>>, M, Service<S, M, K>>;
  /** Declares a name that each child supplies. */
  fromScope<T extends Expected = Expected>(): RegisteredName<Learn<S, M, N, T>, M, T>;
  /** Labels the registration for `resolveTagged()` and `tagged()`. */
  tag(...tags: Tags<unknown extends Expected ? Unchecked : Expected>): this;
}

type BuildingItself<N, S, M> = N extends new (
  ...args: infer A
) => infer T
  ? Registered<S, M, Open<T, A>>
  : unknown;

type Hook<T, S, M> =
  | Extract<MethodNames<T, () => unknown>, PropertyKey>
  | ((instance: T, resolver: Resolver<S, M>) => unknown);

export interface Tagging<T, Next> {
  /** Labels the registration for `resolveTagged()` and `tagged()`. */
  tag(...tags: Tags<T>): Next;
}

export interface Hooking<T, S, M, Next> extends Tagging<T, Next> {
  /** Runs once properties are set. A promise that it returns is awaited. */
  onInit(hook: Hook<T, S, M>): Next;
  /** Runs on disposal in place of the instance's own disposer; `false` runs nothing. */
  onDispose(hook: Hook<T, S, M> | false): Next;
}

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
  /** Runs on `commit()`: when the scope's work has succeeded, and only then. The service must be scoped. */
  onCommit(hook: Hook<R['type'], S, M>): Registered<S, M, R>;
  /** Runs once every commit hook of the scope has succeeded. The service must be scoped. */
  afterCommit(hook: Hook<R['type'], S, M>): Registered<S, M, R>;
  /** Starts the arguments. */
  withConstructor(): WithArguments<S, M, R, never>;
  /** Starts the properties to set. */
  withProperties(): WithMembers<S, M, R>;
}

type Filling<Needed, S, M, Next> = Pick<Slot<Needed, S, M, Next>, 'ref' | 'val'>;

export interface Arguments<
  S,
  M,
  R extends Open,
  Used,
  At extends number = Position<undefined, Used>,
> {
  /** Opens the next argument. */
  param(
    this: RoomAt<R['args'], At>,
  ): Filling<ArgumentAt<R['args'], At>, S, M, WithArguments<S, M, R, Used | At>>;
}

export interface Members<S, M, R extends Open> {
  /** Opens a property. */
  prop<K extends keyof R['type']>(name: K): Filling<R['type'][K], S, M, WithMembers<S, M, R>>;
}

export interface NameOptions<S, M, T> extends Tagging<T, RegisteredName<S, M, T>> {}
export interface ValueOptions<S, M, T> extends Hooking<T, S, M, RegisteredValue<S, M, T>> {}

export interface TransactionOptions<S, M, T> extends Tagging<T, RegisteredTransaction<S, M, T>> {
  /** Runs once the transaction has begun, before the service is injected anywhere. */
  onInit(hook: Hook<T, S, M>): RegisteredTransaction<S, M, T>;
  /** Runs once every commit hook of the scope has succeeded. The transaction has ended by then. */
  afterCommit(hook: Hook<T, S, M>): RegisteredTransaction<S, M, T>;
}

export type RegisteredTransaction<S, M, T> = Resolver<S, M> & TransactionOptions<S, M, T>;

export type RegisteredName<S, M, T> = Resolver<S, M> & NameOptions<S, M, T>;
export type RegisteredValue<S, M, T> = Resolver<S, M> & ValueOptions<S, M, T>;
export type Registered<S, M, R extends Open> = Resolver<S, M> & Options<S, M, R>;
export type WithArguments<S, M, R extends Open, Used> = Registered<S, M, R> &
  Arguments<S, M, R, Used>;
export type WithMembers<S, M, R extends Open> = Registered<S, M, R> & Members<S, M, R>;
