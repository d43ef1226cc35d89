import type { Name } from '../../names.js';
import type { Registry, RootOptions } from '../../registration/records.js';
import { changed } from '../../registration/registry.js';
import type { Frame } from './frames.js';
import type { Instance } from './instances.js';
import type { Lifecycle, Work } from './lifecycle.js';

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
  variants: Registry['variants'];
  open: Registry['open'];
  section: Registry['section'];
  callee: Registry['callee'];
  slot: Registry['slot'];
  changedAt = 0;
  disposed = false;

  declare host: Host;
  /** How many ancestors it had when it was made. */
  declare nesting: number;
  /** Scoped instances, by `Registration.slot`. */
  scoped: (Instance | undefined)[] | undefined;
  lifecycle: Lifecycle | undefined;
  /** All that is under way here and has had to wait. `lifecycle/running.ts` keeps it. */
  running: Work[] | undefined;
  /** What has gone wrong where no caller could be told. The next disposal reports it. */
  failures: [name: Name, error: unknown][] | undefined;
  /** The children that it disposes before itself, the oldest first. Each leaves once it is disposed. */
  attached: Set<Container> | undefined;
  /** The time at which its compiled code was last known to be right. */
  checkedAt = -1;
  /** How often its own registrations were needed while it used an ancestor's table. */
  ownLookUps = 0;

  constructor(host: Host, parent: Container | undefined, options: RootOptions) {
    this.host = host;
    this.parent = parent as this | undefined;
    this.options = options;
    this.autowired = (parent ?? options).autowired;
    this.nesting = parent ? parent.nesting + 1 : 0;
    this.table = undefined;
  }
}

export function attachChild(parent: Container, child: Container): void {
  parent.attached ??= new Set();
  parent.attached.add(child);
}

/** Back to the empty state, and detached from the parent. Work that is under way stays known. */
export function reset(container: Container): void {
  container.parent?.attached?.delete(container);
  container.parent = container.settings = undefined;
  container.few = container.many = container.tagged = container.variants = undefined;
  container.open = container.section = container.callee = container.slot = undefined;
  container.scoped = container.lifecycle = container.table = undefined;
  container.autowired = container.options.autowired;
  container.disposed = true;
  changed(container);
}
