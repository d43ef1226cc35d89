import type { Name } from '../names.js';
import type { Registration, Registry, RootOptions } from '../registration/records.js';
import { clear } from '../registration/registry.js';
import type { HotTable, WaitingRun } from './compiler/cache.js';
import type { Instance } from './instance.js';
import type { Task } from './lifecycle/in-flight.js';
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
  parent: this | undefined;
  options: RootOptions;
  autowired: boolean;
  settings: Registry['settings'];
  few: Registry['few'];
  many: Registry['many'];
  tagged: Registry['tagged'];
  variants: Registry['variants'];
  open: Registry['open'];
  section: Registry['section'];
  callee: Registry['callee'];
  slot: Registry['slot'];
  changedAt = 0;
  disposed = false;

  // The adapters keep these.
  scope: Registry['scope'];
  scopes: Registry['scopes'];
  // `registration/transaction.ts` keeps these.
  transactions: Registry['transactions'];

  readonly host: Host;
  /** How many ancestors it had when it was made. */
  readonly depth: number;
  /** There is none until something has to be owned or waited for. */
  lifecycle: Lifecycle | undefined;
  /** Scoped instances, by `Registration.slot`. */
  scoped: (Instance | undefined)[] | undefined;
  /** The children that it disposes before itself, the oldest first. Each leaves once it is disposed. */
  attached: Set<Container> | undefined;

  // `lifecycle/in-flight.ts` keeps these.
  tasks: Task[] | undefined;
  failures: [name: Name, error: unknown][] | undefined;

  // `compiler/cache.ts` keeps these.
  table: HotTable | undefined;
  /** The time at which the table was last known to be right. */
  checkedAt = -1;
  /** How often its own registrations were needed while it used an ancestor's table. */
  ownLookUps = 0;
  /** Work that is not among the tasks until it is handed over. `compiler/waiting-run.ts` keeps it. */
  waiting: WaitingRun | undefined;

  constructor(host: Host, parent: Container | undefined, options: RootOptions) {
    this.host = host;
    this.parent = parent as this | undefined;
    this.options = options;
    this.autowired = (parent ?? options).autowired;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  currentLifecycle(): Lifecycle {
    this.lifecycle ??= new Lifecycle();
    return this.lifecycle;
  }

  attach(child: Container): void {
    this.attached ??= new Set();
    this.attached.add(child);
  }

  readCache(registration: Registration): Instance | undefined {
    if (registration.lifetime === 'singleton') return registration.cached;
    return registration.slot < 0 ? undefined : this.scoped?.[registration.slot];
  }

  writeCache(registration: Registration, instance: Instance | undefined): void {
    if (registration.lifetime === 'singleton') registration.cached = instance;
    if (registration.lifetime !== 'scoped') return;
    if (registration.slot < 0) registration.slot = this.options.slots++;
    // Sized for the usual few, since growing an empty array costs more than the rest of a child.
    this.scoped ??= [undefined, undefined, undefined, undefined];
    this.scoped[registration.slot] = instance;
  }

  /** Takes a failed build out of the cache, unless a newer one has taken its place. */
  dropFromCache(instance: Instance): void {
    const { registration } = instance;
    if (this.readCache(registration) === instance) this.writeCache(registration, undefined);
  }

  /** Back to the empty state, and detached from the parent. Work that is under way stays known. */
  reset(): void {
    this.parent?.attached?.delete(this);
    this.scoped = undefined;
    this.lifecycle = undefined;
    clear(this);
  }
}
