import type { Family } from '../registration/records.js';
import { changed } from '../registration/registry.js';
import type { Host, Scope } from './model.js';

export function createScope(host: Host, parent: Scope | undefined, family: Family): Scope {
  return {
    parent,
    family,
    autowired: (parent ?? family).autowired,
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
    estate: undefined,
    closing: undefined,
    shortcuts: undefined,
    checkedAt: -1,
  };
}

/** Back to the empty state, and detached from the parent. */
export function reset(scope: Scope): void {
  scope.parent = scope.settings = scope.few = scope.many = undefined;
  scope.open = scope.section = scope.callee = scope.slot = undefined;
  scope.cells = scope.estate = scope.shortcuts = undefined;
  scope.autowired = scope.family.autowired;
  scope.disposed = true;
  changed(scope);
}
