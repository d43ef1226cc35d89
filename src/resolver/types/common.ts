import type { Name } from '../../names.js';
import type { InvokeOptions } from '../../planning/calls.js';
import type {
  IInstanceFactory,
  InstanceFactoryOptions,
  Transformer,
} from '../../registration/factory.js';
import type { Key, KeyOf } from './names.js';

// biome-ignore lint/suspicious/noExplicitAny: what the types cannot know must not get in the way
export type Unchecked = any;

export type AnyFunction = (...args: Unchecked[]) => Unchecked;

export type AnyClass = abstract new (...args: Unchecked[]) => unknown;

/** A function, or an array of dependencies that ends in one. */
export type Injectable<R = unknown> =
  ((...args: Unchecked[]) => R) | readonly [...unknown[], (...args: Unchecked[]) => R];

/** A class, or an array of dependencies that ends in one. */
type Buildable<R> =
  (new (...args: Unchecked[]) => R) | readonly [...unknown[], new (...args: Unchecked[]) => R];

export type FactoryOf<T> = ((options: InstanceFactoryOptions) => T) | IInstanceFactory;

/** Any resolver, typed, loose or small, or the module that stands for the default one. */
export interface AnyResolver {
  readonly isAutowired?: boolean;
  names?(): Name[];
  contains(name: Key): boolean;
  dispose(): void;
}

/** One look-up, as reported to a `trace()` listener. */
export interface TraceEvent {
  phase: 'before' | 'after';
  name: Name;
  /** 0 for the name that was asked for. */
  depth: number;
  cached: boolean;
  /** Only in the `after` phase. */
  instance?: unknown;
}

export interface SlotSnapshot {
  readonly index?: number | undefined;
  readonly name: Name | undefined;
  readonly value: Unchecked;
  readonly reference: Name | undefined;
}

/** A read-only copy of a registration, in the shape that di4js uses. */
export interface RegistrationSnapshot {
  readonly name: Name;
  readonly singleton: boolean;
  readonly type: Unchecked;
  readonly instance: Unchecked;
  readonly factory: Unchecked;
  readonly dependencies: {
    readonly parameters: readonly SlotSnapshot[];
    readonly properties: readonly SlotSnapshot[];
    readonly functions: readonly {
      readonly name: Name;
      readonly parameters: readonly SlotSnapshot[];
    }[];
  } | null;
}

export interface ChildOptions {
  /** The parent keeps the child until that is disposed, and disposes it before itself. */
  attached?: boolean | undefined;
}

export interface Deadline {
  /** In milliseconds. Default: no limit. */
  timeout?: number | undefined;
}

/** The symbol, if the program's `lib` has it. These declarations add nothing to the globals. */
type WellKnown<K extends string> =
  SymbolConstructor extends Record<K, infer S extends symbol> ? S : never;

export type Disposal = Record<WellKnown<'dispose'>, () => void> &
  Record<WellKnown<'asyncDispose'>, () => Promise<void>>;

/** The methods whose types do not depend on which services there are. */
export interface Operations extends Disposal {
  /** Whether parameters are filled by name. */
  readonly isAutowired: boolean;
  /** Turns filling parameters by name on or off. Children made from now on start the same. */
  autowired(on?: boolean): this;
  /** Maps names read from parameters and properties to the names of registrations. */
  setNameTransformer(transformer: Transformer): this;
  /** The name transformer in force, this resolver's or an ancestor's. */
  getNameTransformer(): Unchecked;
  /** Creates instances in place of `new`, for classes that have no factory of their own. */
  setDefaultFactory(factory: FactoryOf<unknown>): this;
  /** The default factory in force, this resolver's or an ancestor's. */
  getDefaultFactory(): Unchecked;

  /** Whether a name is registered here or in an ancestor. */
  contains(name: Key): boolean;
  /** Every name that can be resolved from here. */
  names(): Name[];
  /** Removes this resolver's registrations of a name, and says whether there was one. */
  unregister(name: Key): boolean;

  /** Every service with a tag: the parents' first, each in order of registration. */
  resolveTagged<T = unknown>(tag: KeyOf<T>): T[];
  /** Like `resolveTagged()`, but waits for async services. */
  resolveTaggedAsync<T = unknown>(tag: KeyOf<T>): Promise<T[]>;

  /** Calls a function or fills an object, by names or with the wiring of `registration`. */
  inject(target: Injectable | object, registration?: Key): this;
  /** Calls a function with its dependencies and returns its result. A class is built with `new`. */
  invoke<R>(target: Injectable<R> | Buildable<R>, options?: InvokeOptions): R;
  /** Like `invoke()`, but waits for async services. */
  invokeAsync<R>(
    target: Injectable<R> | Buildable<R>,
    options?: InvokeOptions,
  ): Promise<Awaited<R>>;
  /** A function that injects on each call, and puts its own arguments where no service goes. */
  partial<R>(target: Injectable<R>): (...args: Unchecked[]) => R;
  /** The names that a function or class asks for. */
  dependenciesOf(target: Injectable | AnyClass): Name[];
  /** Whether every name that a function or class requires is registered. */
  canInvoke(target: Injectable | AnyClass): boolean;

  /** Reports every look-up, here and in children. Call the result to stop. */
  trace(listener: (event: TraceEvent) => void): () => void;

  /**
   * Builds the eager services, then runs their start hooks, dependencies first. With a `timeout`, it
   * rejects after that long with an `ERR_TIMEOUT` that names what is pending.
   */
  start(options?: Deadline): Promise<void>;
  /** Runs the pause hooks of what this resolver has built, dependents first. */
  pause(): Promise<void>;
  /** Runs the resume hooks of what this resolver has built, dependencies first. */
  resume(): Promise<void>;
  /**
   * Waits for this resolver's builds, then runs the commit hooks of what it owns, dependents first.
   * It rejects with the first failure. A second call gives the first one's outcome.
   */
  commit(): Promise<void>;
  /** Disposes what this resolver owns, dependents first, then empties it. It waits for nothing. */
  dispose(): void;
  /**
   * Like `dispose()`, but waits for builds in flight and for each async disposer. With a `timeout`,
   * it gives each wait that long, closes the rest, and names what hung in its `ERR_DISPOSE`.
   */
  disposeAsync(options?: Deadline): Promise<void>;
}

/** The runtime's `AbortSignal`, if the program's types have one. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer T } }
  ? T
  : Unchecked;
