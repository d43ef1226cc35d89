/** The runtime's data. The types refer to each other, so they stand together. */

import type { Name } from '../names.js';
import type { Member, Plan } from '../planning/plan.js';
import type { Hooks, Registration, Registry } from '../registration/records.js';

/** The key of the method that gives a view of a resolver, tied to one build. */
export const VIEW: unique symbol = Symbol();

/** The public resolver that a scope belongs to. */
export interface Host {
  [VIEW](frame: Frame): Host;
}

/** Where a cached instance is kept. It is neither ready nor framed while compiled code fills it. */
export interface Cell {
  ready: boolean;
  value: unknown;
  frame: Frame | undefined;
}

/** The arguments of hooks that a config gave some. */
export type HookArgs = { [H in keyof Hooks]?: unknown[] };

/** An instance that a scope pauses, resumes and disposes. */
export interface Ownership {
  instance: unknown;
  registration: Registration;
  /** Kept apart from the registration, which may be given another provider. */
  hooks: Hooks | undefined;
  args: HookArgs | undefined;
  /** Given to `instance()` rather than built. */
  given: boolean;
}

/** What a scope owns between two disposals. */
export interface Lifecycle {
  id: number;
  /** Dependencies come before their dependents, unless `lazy`. */
  held: Ownership[];
  /** A lazy reference was handed out, so a dependency may be younger than its dependent. */
  lazy: boolean;
  /** An object may be in `held` more than once. */
  repeats: boolean;
  /** Builds in flight, and what tells a waiting disposal that one has ended. */
  building: Set<Frame> | undefined;
  wake?: (value?: unknown) => void;
  /** Disposal has begun, and only a disposer may have more built. */
  sealed: boolean;
  inDisposer: boolean;
  /** The `disposeAsync()` under way. */
  disposal: Promise<Failure[]> | undefined;
  /** During disposal: how many of `held` are known to be in order, and the objects dealt with. */
  ordered: number;
  released: object[];
}

/** Asynchronous work that a disposal has started; it gives the errors it met. */
export interface Closing {
  name: Name;
  errors: Promise<Failure[]>;
}

export interface Failure {
  name: Name;
  error: unknown;
}

export type Run = (container: Container) => unknown;

/** What is known about a name that is asked for often. */
export interface HotName {
  name: Name;
  /** The answer is always `value`. */
  constant: boolean;
  value: unknown;
  run: Run | undefined;
  /** `run` calls a function that might, one day, return a promise. */
  mayWait: boolean;
  hits: number;
  /** The entry that was asked for after this one. */
  next: HotName;
}

/** The table of `base`, shared by the descendants that add nothing but values. */
export interface HotTable {
  base: Container;
  entries: Record<Name, HotName | undefined>;
  /** Stands for every name that has no entry. */
  unknown: HotName;
  /** The entry found last. */
  last: HotName;
  /** The name that a descendant added last. The next request will add the same one. */
  lastAdded: Name | undefined;
  /** The names of `base` that one of those descendants hides. */
  overridden: Set<Name> | undefined;
}

/** A resolver's registrations, together with everything it has built. */
export interface Container extends Registry {
  host: Host;
  /** Scoped instances, by `Registration.slot`. */
  cells: (Cell | undefined)[] | undefined;
  lifecycle: Lifecycle | undefined;
  /** What a `dispose()` has started and could not wait for. */
  closing: Set<Closing['errors']> | undefined;
  table: HotTable | undefined;
  /** The time at which `table` was last known to be right. */
  checkedAt: number;
}

/**
 * Where a build stands. In `running`, user code is in charge; in the next two, the resolver is
 * collecting what the plan names.
 */
export type Phase = 'running' | 'arguments' | 'members' | 'done';

/** Someone who waits for a cached service that is being built. */
export interface Waiter {
  asker: Frame | undefined;
  /** The value is in an array, in case it has a `then` method. */
  resolve(boxed: [unknown]): void;
  reject(error: unknown): void;
}

/** One build of one registration. */
export interface Frame {
  container: Container;
  lifecycle: Lifecycle;
  registration: Registration;
  parent: Frame | undefined;
  /** The build that this one began last. */
  latest: Frame | undefined;
  depth: number;
  /** The parent's plan asked for it, not the parent's code. */
  planned: boolean;
  phase: Phase;
  cell: Cell | undefined;
  plan: Plan | undefined;
  /** The arguments given to `build()`. */
  extra: unknown[] | undefined;
  /** The constructor's arguments, and later the values of the members. */
  values: unknown[] | undefined;
  members: Member[] | undefined;
  instance: unknown;
  initialised: boolean;
  hookArgs: HookArgs | undefined;
  /** Set only by builds that wait or meet in a cycle. */
  waiting: Waiting | undefined;
}

export interface Waiting {
  waiters: Waiter[];
  /** Builds other than the parent that have asked for this one. */
  askers: Frame[];
  /** The names from this build to the one that made it wait. */
  cause?: Name[];
  /** The builds that hold each other through properties, this one included. */
  group?: Frame[];
  collected?: boolean;
  finished?: boolean;
  failure?: [error: unknown];
}
