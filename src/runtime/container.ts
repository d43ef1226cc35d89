import type { Registration, Registry, RootOptions } from '../registration/records.js';
import { clear } from '../registration/registry.js';
import type { Writable } from '../writable.js';
import type { HotTable, WaitingRun } from './compiler/cache.js';
import type { Instance } from './instance.js';
import type { Failure, Task } from './lifecycle/in-flight.js';
import { Lifecycle } from './lifecycle/lifecycle.js';
import type { Asker } from './resolution/build.js';

/** The key of the method that gives a view: a resolver that knows whom it was given to. */
export const VIEW: unique symbol = Symbol();

/** The public resolver that a container belongs to. */
export interface Host {
  [VIEW](asker: Asker): Host;
}

/** What stands behind one resolver: its registrations, together with everything it has built. */
export class Container implements Registry {
  // `registration/` keeps these. They are written out, since a subclass takes half as long again to construct.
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

  // The adapters keep these.
  readonly scope: Registry['scope'];
  readonly scopes: Registry['scopes'];
  // `registration/transaction.ts` keeps these.
  readonly transactions: Registry['transactions'];

  readonly host: Host;
  /** How many ancestors it had when it was made. */
  readonly depth: number;
  /** There is none until something has to be owned or waited for. */
  readonly lifecycle: Lifecycle | undefined;
  /** Scoped instances, by `Registration.slot`. */
  readonly scoped: readonly (Instance | undefined)[] | undefined;
  /** The children that it disposes before itself, the oldest first. Each leaves once it is disposed. */
  readonly attached: ReadonlySet<Container> | undefined;

  // `lifecycle/in-flight.ts` keeps these.
  readonly tasks: readonly Task[] | undefined;
  readonly failures: readonly Failure[] | undefined;

  // `compiler/cache.ts` keeps these.
  readonly table: HotTable | undefined;
  /** The time at which the table was last known to be right. */
  readonly checkedAt: number = -1;
  /** How often its own registrations were needed while it used an ancestor's table. */
  readonly ownLookUps: number = 0;
  /** Work that is not among the tasks until it is handed over. `compiler/waiting-run.ts` keeps it. */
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

  /** Takes a failed build out of the cache, unless a newer one has taken its place. */
  dropFromCache(instance: Instance): void {
    const { registration } = instance;
    if (this.readCache(registration) === instance) this.writeCache(registration, undefined);
  }

  /** Back to the empty state, and detached from the parent. Work that is under way stays known. */
  reset(this: Writable<Container, 'scoped' | 'lifecycle'>): void {
    (this.parent?.attached as Set<Container> | undefined)?.delete(this);
    this.scoped = undefined;
    this.lifecycle = undefined;
    clear(this);
  }
}
