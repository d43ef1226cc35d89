import type { Name } from '../names.js';
import type { Plan } from '../planning/plan.js';
import type { Place } from '../protocol.js';
import type { Instance } from '../runtime/instance.js';
import type { Callable } from '../values.js';
import { nextOrder } from './clock.js';
import type { Factory, Transformer } from './factory.js';
import {
  type Bound,
  type FaultSource,
  type Lazy,
  type Ref,
  type Structure,
  type ValueSource,
  valueSource,
} from './sources.js';

/** Where the value of a slot comes from. */
export type Source =
  | ValueSource
  | Ref
  | Lazy
  | Bound
  | { kind: 'tagged'; name: Name }
  | { kind: 'inline'; registration: Registration }
  | Structure<Source>
  | FaultSource;

/** Makes instances with a class or function, which a config may name by reference. */
export interface Maker {
  kind: 'class' | 'function';
  type: Callable | Ref;
  /** The `this` of a function that a config names by a path such as `Sword.create`. */
  self?: unknown;
}

/**
 * How a registration provides its service. An alias is a `ref`. A `supplied` name is declared with
 * `fromScope()`, and comes from a child. A `builtin` is a name such as `$resolver`.
 */
export type Provider =
  Maker | ValueSource | Ref | { kind: 'supplied' } | { kind: 'builtin' } | { kind: 'empty' };

export const LIFETIMES = ['transient', 'singleton', 'scoped'] as const;

export type Lifetime = (typeof LIFETIMES)[number];

/** A parameter (by name, index or neither) or a property, and what fills it. */
export interface Slot {
  key: PropertyKey | undefined;
  source: Source | undefined;
}

export type HookName = 'init' | 'start' | 'pause' | 'resume' | 'commit' | 'afterCommit' | 'dispose';

export type Hooks = { [H in HookName]?: Name | Callable | false };

export interface Call {
  key: Name;
  params: Slot[];
  /** If set, the method is not called during the build: its arguments are kept for this hook. */
  hook?: HookName;
}

const EMPTY: Provider = { kind: 'empty' };

/**
 * Objects that are created both at start-up and for each request are class instances, here and in
 * the runtime. With an object literal, V8 would see that the first objects live long, and allocate
 * all later ones in its old generation. There, each would keep a whole request alive until the next
 * full garbage collection.
 */
export class Registration {
  name: Name;
  owner: Registry;
  /** Increases with each new registration, and so gives the order of registration. */
  serial = nextOrder();
  provider: Provider;
  lifetime: Lifetime = 'transient';
  eager = false;
  /**
   * A registration from code wins over one from a config or a directory. Between those two, the
   * later registration replaces the earlier.
   */
  origin: 'code' | 'config' | 'directory' = 'code';
  factory: Factory | undefined;
  /** `undefined` until `withConstructor()`. */
  params: Slot[] | undefined;
  /** `params` came from a list, so nothing else is autowired or read from `$inject`. */
  listed = false;
  /** Set on a decorator. Use `innerOf` to get the registration that it currently wraps. */
  inner: Registration | undefined;
  /**
   * True for a decorator of an alias or of a parent's service. Its lifetime depends on the
   * resolver, so use `variantOf` to get it.
   */
  follows = false;
  /**
   * On a variant from `variantOf`: the original decorator, and the service whose lifetime it has.
   */
  of: [decorator: Registration, target: Registration] | undefined;
  props: Slot[] | undefined;
  calls: Call[] | undefined;
  tags: Name[] | undefined;
  hooks: Hooks | undefined;
  /** If a name is registered several times, the first registration lists all of them here. */
  siblings: Registration[] | undefined;
  /** Increases with each chain step, so that `planOf` can tell when a plan is out of date. */
  revision = 0;

  /** The most recent plan. Only `planning/plan.ts` writes it. */
  readonly plan: Plan | undefined;
  /**
   * `cached` is a singleton's instance. `slot` is the index at which each container caches its
   * instance of a scoped service. Only `Container` writes these.
   */
  readonly cached: Instance | undefined;
  readonly slot: number = -1;
  /**
   * The record of the value passed to `instance()`, if that value may need hooks or disposal. Only
   * `lifecycle/ownership.ts` writes it.
   */
  readonly given: Instance | undefined;

  constructor(name: Name, owner: Registry, provider = EMPTY) {
    this.name = name;
    this.owner = owner;
    this.provider = provider;
  }
}

/** Shared by a root resolver and all its descendants. */
export interface RootOptions {
  strict: boolean;
  autowired: boolean;
  codegen: boolean;
  /** The number of scoped slots handed out. */
  slots: number;
  /** Some service has been given a commit hook, so a child's singletons have to be checked for it. */
  hasCommitHooks?: boolean;
  /**
   * Set in a fork. `shared` has the objects that the fork borrows and must not dispose. `met` is
   * called with each registration that is looked up for a cached instance, the `holder`.
   */
  fork?: { shared: Set<unknown>; met(holder: object, registration: Registration): void };
}

export interface InterceptorRecord {
  serial: number;
  run: Callable;
}

/** The settings that children inherit. Most resolvers have none. */
export interface Settings {
  transformer?: Transformer | undefined;
  factory?: Factory | undefined;
  /** Keyed by the name that they intercept. Those under `undefined` intercept every name. */
  interceptors: Map<Name | undefined, InterceptorRecord[]>;
  listeners: Callable[];
}

export type Strategy = 'transformer' | 'factory';

/** One resolver's registrations, and the current position in its chain of steps. */
export interface Registry extends Place {
  parent: this | undefined;
  options: RootOptions;
  autowired: boolean;
  settings: Settings | undefined;
  /**
   * The registrations are in the array `few` at first, which is far cheaper than a map for a
   * per-request child. They move to the map `many` once the array is full.
   */
  few: Registration[] | undefined;
  many: Map<Name, Registration> | undefined;
  tagged: Map<Name, Set<Registration>> | undefined;
  /** The results of `variantOf`, keyed by the original decorator. */
  variants: Map<Registration, Registration> | undefined;
  /**
   * The clock time of the last change. Descendants check it themselves, because a parent does not
   * know all its children.
   */
  changedAt: number;
  disposed: boolean;

  open: Registration | undefined;
  section: 'constructor' | 'properties' | undefined;
  /** The registration or method call that `param()` adds an argument to. */
  callee: Registration | Call | undefined;
  slot: Slot | undefined;
}

/** Makes `value` the service of a new registration. A value counts as a singleton. */
export function withValue(registration: Registration, value: unknown): Registration {
  registration.provider = valueSource(value);
  registration.lifetime = 'singleton';
  return registration;
}

export const isMaker = (provider: Provider): provider is Maker =>
  provider.kind === 'class' || provider.kind === 'function';

/** Every registration of the name that `first` was found under. */
export const allOf = (first: Registration): Registration[] => first.siblings ?? [first];
