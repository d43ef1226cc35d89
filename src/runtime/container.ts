import type { RootOptions } from '../registration/records.js';
import { changed } from '../registration/registry.js';
import type { Container, Host } from './model.js';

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
    tagIndex: undefined,
    changedAt: 0,
    disposed: false,
    open: undefined,
    section: undefined,
    callee: undefined,
    slot: undefined,
    host,
    cells: undefined,
    lifecycle: undefined,
    closing: undefined,
    table: undefined,
    checkedAt: -1,
  };
}

/** Back to the empty state, and detached from the parent. */
export function reset(container: Container): void {
  container.parent = container.settings = container.few = container.many = undefined;
  container.open = container.section = container.callee = container.slot = undefined;
  container.cells = container.lifecycle = container.table = undefined;
  container.autowired = container.options.autowired;
  container.disposed = true;
  changed(container);
}
