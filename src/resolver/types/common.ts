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

/**
 * Any resolver: typed, loose or from `fluent-di/lite`, or the module's default export, which acts
 * as the default resolver.
 */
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
  /** How deep this look-up is among the dependencies: 0 for the name passed to `resolve()`. */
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
  /**
   * If true, the parent keeps a reference to the child until the child is disposed, and disposing
   * the parent disposes the child first.
   */
  attached?: boolean | undefined;
}

export interface Deadline {
  /** In milliseconds. Default: no limit. */
  timeout?: number | undefined;
}

/**
 * `Symbol[K]` if the program's `lib` declares it, and otherwise `never`. This way our declarations
 * need not add anything to the global types.
 */
type WellKnown<K extends string> =
  SymbolConstructor extends Record<K, infer S extends symbol> ? S : never;

export type Disposal = Record<WellKnown<'dispose'>, () => void> &
  Record<WellKnown<'asyncDispose'>, () => Promise<void>>;

/** The methods whose types do not depend on which services there are. */
export interface Operations extends Disposal {
  /** Whether autowiring is on: parameters get the services that have the same names. */
  readonly isAutowired: boolean;
  /**
   * Turns autowiring (injection by parameter name) on or off. Child resolvers that are created
   * afterwards start with the same setting.
   */
  autowired(on?: boolean): this;
  /** Maps names read from parameters and properties to the names of registrations. */
  setNameTransformer(transformer: Transformer): this;
  /** The name transformer in force, this resolver's or an ancestor's. */
  getNameTransformer(): Unchecked;
  /**
   * Sets a factory that creates instances in place of `new`, for every class that has no
   * `setFactory()` of its own.
   */
  setDefaultFactory(factory: FactoryOf<unknown>): this;
  /** The default factory in force, this resolver's or an ancestor's. */
  getDefaultFactory(): Unchecked;

  /** Whether a name is registered here or in an ancestor. */
  contains(name: Key): boolean;
  /**
   * Lists every name that this resolver can resolve, including those registered in its ancestors.
   */
  names(): Name[];
  /** Removes this resolver's own registrations of a name. Returns whether there were any. */
  unregister(name: Key): boolean;

  /**
   * Resolves every service that has the tag. The ancestors' services come first, and each
   * resolver's are in order of registration.
   */
  resolveTagged<T = unknown>(tag: KeyOf<T>): T[];
  /** Like `resolveTagged()`, but waits for async services. */
  resolveTaggedAsync<T = unknown>(tag: KeyOf<T>): Promise<T[]>;

  /**
   * Calls a function with its dependencies, or sets an object's properties to services. The
   * dependencies are found by name, or taken from the wiring of `registration` if you pass one.
   */
  inject(target: Injectable | object, registration?: Key): this;
  /** Calls a function with its dependencies and returns its result. A class is built with `new`. */
  invoke<R>(target: Injectable<R> | Buildable<R>, options?: InvokeOptions): R;
  /** Like `invoke()`, but waits for async services. */
  invokeAsync<R>(
    target: Injectable<R> | Buildable<R>,
    options?: InvokeOptions,
  ): Promise<Awaited<R>>;
  /**
   * Returns a function that calls `target` and resolves its dependencies on each call. The
   * arguments that you pass go to the parameters that no service fills.
   */
  partial<R>(target: Injectable<R>): (...args: Unchecked[]) => R;
  /** Lists the names of the dependencies that a function or class asks for. */
  dependenciesOf(target: Injectable | AnyClass): Name[];
  /** Whether every name that a function or class requires is registered. */
  canInvoke(target: Injectable | AnyClass): boolean;

  /**
   * Calls `listener` for every look-up in this resolver and its children. Returns a function that
   * stops the tracing.
   */
  trace(listener: (event: TraceEvent) => void): () => void;

  /**
   * Builds the eager services, then runs their start hooks, dependencies first. If that takes
   * longer than `timeout`, the promise rejects with an `ERR_TIMEOUT` error that names what is still
   * pending.
   */
  start(options?: Deadline): Promise<void>;
  /** Runs the `onPause` hooks of the services that this resolver has built, dependents first. */
  pause(): Promise<void>;
  /** Runs the `onResume` hooks of the services that this resolver has built, dependencies first. */
  resume(): Promise<void>;
  /**
   * Waits for the services that this resolver is still building, then runs the `onCommit` hooks of
   * the services that it owns, dependents first. Rejects with the first error. Calling `commit()`
   * again gives the same outcome as the first call.
   */
  commit(): Promise<void>;
  /**
   * Disposes the services that this resolver owns, dependents first, then empties the resolver. It
   * does not wait for async work: use `disposeAsync()` for that.
   */
  dispose(): void;
  /**
   * Like `dispose()`, but waits for services that are still being built and for each async
   * disposer. A `timeout` limits each of those waits. When one runs out, the other services are
   * still disposed, and the `ERR_DISPOSE` error names what did not finish.
   */
  disposeAsync(options?: Deadline): Promise<void>;
}

/** The runtime's `AbortSignal`, if the program's types have one. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer T } }
  ? T
  : Unchecked;
