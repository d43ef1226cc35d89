import type { Registry, RootOptions } from '../registration/records.js';
import { changed } from '../registration/registry.js';
import type { Frame } from './building/frames.js';
import type { Instance } from './building/instances.js';
import type { HotTable } from './compiling/tables.js';
import type { Background } from './lifecycle/background.js';
import type { Lifecycle } from './lifecycle/lifecycle.js';

/** The key of the method that gives a view of a resolver, tied to one build. */
export const VIEW: unique symbol = Symbol();

/** The public resolver that a container belongs to. */
export interface Host {
  [VIEW](frame: Frame): Host;
}

/** What stands behind one resolver: its registrations, together with everything it has built. */
export class Container implements Registry {
  // Written out, since a subclass takes half as long again to construct.
  declare parent: this | undefined;
  declare options: RootOptions;
  declare autowired: boolean;
  settings: Registry['settings'];
  few: Registry['few'];
  many: Registry['many'];
  tagged: Registry['tagged'];
  scope: Registry['scope'];
  declare scopes: Registry['scopes'];
  open: Registry['open'];
  section: Registry['section'];
  callee: Registry['callee'];
  slot: Registry['slot'];
  changedAt = 0;
  disposed = false;

  declare host: Host;
  /** How many ancestors it had when it was made. */
  declare depth: number;
  /** Scoped instances, by `Registration.slot`. */
  scoped: (Instance | undefined)[] | undefined;
  lifecycle: Lifecycle | undefined;
  /** The builds that are waiting for something. */
  building: Frame[] | undefined;
  background: Background | undefined;
  table: HotTable | undefined;
  /** The time at which `table` was last known to be right. */
  checkedAt = -1;
  /** How often its own registrations were needed while it used an ancestor's table. */
  ownLookUps = 0;

  constructor(host: Host, parent: Container | undefined, options: RootOptions) {
    this.host = host;
    this.parent = parent as this | undefined;
    this.options = options;
    this.autowired = (parent ?? options).autowired;
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

/** Back to the empty state, and detached from the parent. Work that is under way stays known. */
export function reset(container: Container): void {
  container.parent = container.settings = undefined;
  container.few = container.many = container.tagged = undefined;
  container.open = container.section = container.callee = container.slot = undefined;
  container.scoped = container.lifecycle = container.table = undefined;
  container.autowired = container.options.autowired;
  container.disposed = true;
  changed(container);
}
