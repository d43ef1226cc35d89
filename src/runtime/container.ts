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
export interface Container extends Registry {
  host: Host;
  /** How many ancestors it had when it was made. */
  depth: number;
  /** Scoped instances, by `Registration.slot`. */
  scoped: (Instance | undefined)[] | undefined;
  lifecycle: Lifecycle | undefined;
  /** The builds that are waiting for something. */
  building: Frame[] | undefined;
  background: Background | undefined;
  table: HotTable | undefined;
  /** The time at which `table` was last known to be right. */
  checkedAt: number;
  /** How often its own registrations were needed while it used an ancestor's table. */
  ownLookUps: number;
}

export function createContainer(
  host: Host,
  parent: Container | undefined,
  options: RootOptions,
): Container {
  return {
    parent,
    options,
    autowired: (parent ?? options).autowired,
    settings: undefined,
    few: undefined,
    many: undefined,
    tagged: undefined,
    changedAt: 0,
    disposed: false,
    ending: undefined,
    open: undefined,
    section: undefined,
    callee: undefined,
    slot: undefined,
    host,
    depth: parent ? parent.depth + 1 : 0,
    scoped: undefined,
    lifecycle: undefined,
    building: undefined,
    background: undefined,
    table: undefined,
    checkedAt: -1,
    ownLookUps: 0,
  };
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
