import type { Registration, Registry, RootOptions } from '../registration/records.js';
import { clear } from '../registration/registry.js';
import type { Writable } from '../writable.js';
import type { HotTable, WaitingRun } from './compiler/cache.js';
import type { Instance } from './instance.js';
import type { Failure, Task } from './lifecycle/in-flight.js';
import { Lifecycle } from './lifecycle/lifecycle.js';
import type { Asker } from './resolution/build.js';

/** The key of the method that returns a view: a resolver that remembers the build or hook that received it. */
export const VIEW: unique symbol = Symbol();

/** The public resolver that a container belongs to. */
export interface Host {
  [VIEW](asker: Asker): Host;
}

/** The state of one resolver: its registrations, and the instances that it has built. */
export class Container implements Registry {
  // `registration/` writes these. They are repeated here, since a subclass takes 50% longer to construct.
  readonly parent: this | undefined;
  readonly options: RootOptions;
  readonly autowired: boolean;
  readonly settings: Registry['settings'];
  readonly few: Registry['few'];
  readonly many: Registry['many'];
  readonly tagged: Registry['tagged'];
  readonly variants: Registry['variants'];
  readonly open: Registry['open'];
  readonly section: Registry['section'];
  readonly callee: Registry['callee'];
  readonly slot: Registry['slot'];
  readonly changedAt: number = 0;
  readonly disposed: boolean = false;

  // The adapters in `http/` write these.
  readonly scope: Registry['scope'];
  readonly scopes: Registry['scopes'];
  // `registration/transaction.ts` writes this.
  readonly transactions: Registry['transactions'];

  readonly host: Host;
  /** The number of ancestors that the container had when it was created. */
  readonly depth: number;
  /** Created on demand, when there is an instance to own or a task to wait for. */
  readonly lifecycle: Lifecycle | undefined;
  /** Scoped instances, by `Registration.slot`. */
  readonly scoped: readonly (Instance | undefined)[] | undefined;
  /**
   * The children that are disposed before this container, the oldest first. A child leaves the set once it is disposed.
   */
  readonly attached: ReadonlySet<Container> | undefined;

  // `lifecycle/in-flight.ts` writes these.
  readonly tasks: readonly Task[] | undefined;
  readonly failures: readonly Failure[] | undefined;

  // `compiler/cache.ts` writes these.
  readonly table: HotTable | undefined;
  /** The time on the `clock` at which `table` was last checked for changes. */
  readonly checkedAt: number = -1;
  /** How often the container's own registrations were resolved while it shared an ancestor's table. */
  readonly ownLookUps: number = 0;
  /**
   * A compiled run that is waiting. Its builds are not in `tasks` until `handOver()`. `compiler/waiting-run.ts` writes
   * this.
   */
  readonly waiting: WaitingRun | undefined;

  constructor(host: Host, parent: Container | undefined, options: RootOptions) {
    this.host = host;
    this.parent = parent as this | undefined;
    this.options = options;
    this.autowired = (parent ?? options).autowired;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  currentLifecycle(this: Writable<Container, 'lifecycle'>): Lifecycle {
    this.lifecycle ??= new Lifecycle();
    return this.lifecycle;
  }

  attach(this: Writable<Container, 'attached'>, child: Container): void {
    this.attached ??= new Set();
    (this.attached as Set<Container>).add(child);
  }

  readCache(registration: Registration): Instance | undefined {
    if (registration.lifetime === 'singleton') return registration.cached;
    return registration.slot < 0 ? undefined : this.scoped?.[registration.slot];
  }

  writeCache(
    this: Writable<Container, 'scoped'>,
    registration: Writable<Registration, 'cached' | 'slot'>,
    instance: Instance | undefined,
  ): void {
    if (registration.lifetime === 'singleton') registration.cached = instance;
    if (registration.lifetime !== 'scoped') return;
    if (registration.slot < 0) registration.slot = this.options.slots++;
    // Sized for the usual few, since growing an empty array costs more than the rest of a child.
    this.scoped ??= [undefined, undefined, undefined, undefined];
    (this.scoped as (Instance | undefined)[])[registration.slot] = instance;
  }

  /** Removes the instance of a failed build from the cache, unless a newer instance has taken its place. */
  dropFromCache(instance: Instance): void {
    const { registration } = instance;
    if (this.readCache(registration) === instance) this.writeCache(registration, undefined);
  }

  /** Empties the container and detaches it from its parent. `tasks` and `failures` stay, for the next disposal. */
  reset(this: Writable<Container, 'scoped' | 'lifecycle'>): void {
    (this.parent?.attached as Set<Container> | undefined)?.delete(this);
    this.scoped = undefined;
    this.lifecycle = undefined;
    clear(this);
  }
}
