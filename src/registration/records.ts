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

/** What a registration hands out. An alias is a `ref`; a `supplied` name comes from a child; a
 * `builtin` is one of the names that start with `$`. */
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
  /** The arguments are kept for this hook instead of being passed at once. */
  hook?: HookName;
}

const EMPTY: Provider = { kind: 'empty' };

/**
 * What is made both at start-up and for each request is a class, here and in the runtime. V8 sees
 * that the first objects of a literal live long and puts all later ones in its old generation,
 * where each would keep a whole request alive until the next full collection.
 */
export class Registration {
  name: Name;
  owner: Registry;
  /** Rises with each registration made. */
  serial = nextOrder();
  provider: Provider;
  lifetime: Lifetime = 'transient';
  eager = false;
  /** Code wins over a config or a directory, and those replace each other. */
  origin: 'code' | 'config' | 'directory' = 'code';
  factory: Factory | undefined;
  /** `undefined` until `withConstructor()`. */
  params: Slot[] | undefined;
  /** `params` came from a list, so nothing else is autowired or read from `$inject`. */
  listed = false;
  /** Set on a decorator. `innerOf` says what it wraps. */
  inner: Registration | undefined;
  /** On a decorator of an alias or of a parent's service: `variantOf` says what lifetime it has. */
  follows = false;
  /** On such a variant: the decorator, and the service whose lifetime it took. */
  of: [decorator: Registration, target: Registration] | undefined;
  props: Slot[] | undefined;
  calls: Call[] | undefined;
  tags: Name[] | undefined;
  hooks: Hooks | undefined;
  /** On the first of several registrations of a name: all of them. */
  siblings: Registration[] | undefined;
  /** Rises with each step, so that a plan can tell that it is out of date. */
  revision = 0;

  /** The plan made last. `planning/plan.ts` keeps it. */
  readonly plan: Plan | undefined;
  /** A singleton's instance, and where each container has its instance of a scoped service. The container keeps these. */
  readonly cached: Instance | undefined;
  readonly slot: number = -1;
  /** What was given to `instance()`, if anything may have to be done for it. `lifecycle/ownership.ts` keeps it. */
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
  /** Set in a fork: the objects that are not its own, and what is told of each look-up for a remembered instance. */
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
  /** By the name that they wrap; those under `undefined` wrap every name. */
  interceptors: Map<Name | undefined, InterceptorRecord[]>;
  listeners: Callable[];
}

export type Strategy = 'transformer' | 'factory';

/** One resolver's registrations, and where its chain stands. */
export interface Registry extends Place {
  parent: this | undefined;
  options: RootOptions;
  autowired: boolean;
  settings: Settings | undefined;
  /** A short list, which costs a per-request child far less than a map, or a map once it grows. */
  few: Registration[] | undefined;
  many: Map<Name, Registration> | undefined;
  tagged: Map<Name, Set<Registration>> | undefined;
  /** By the decorator that each is a variant of. */
  variants: Map<Registration, Registration> | undefined;
  /** The time of the last change, so that descendants can notice it without being known. */
  changedAt: number;
  disposed: boolean;

  open: Registration | undefined;
  section: 'constructor' | 'properties' | undefined;
  /** What `param()` adds to. */
  callee: Registration | Call | undefined;
  slot: Slot | undefined;
}

/** Makes a new registration hand out a value. There is one of it, so it counts as a singleton. */
export function withValue(registration: Registration, value: unknown): Registration {
  registration.provider = valueSource(value);
  registration.lifetime = 'singleton';
  return registration;
}

export const isMaker = (provider: Provider): provider is Maker =>
  provider.kind === 'class' || provider.kind === 'function';

/** Every registration of the name that `first` was found under. */
export const allOf = (first: Registration): Registration[] => first.siblings ?? [first];
