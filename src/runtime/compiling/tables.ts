/** Decides whose compiled names a resolver may use, and finds one among them. */

import type { Name } from '../../names.js';
import { clock } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { contains, ownRegistrations } from '../../registration/registry.js';
import type { Scope, Shortcut, Shortcuts } from '../model.js';

export function createShortcut(name: Name): Shortcut {
  const shortcut: Shortcut = {
    name,
    constant: false,
    value: undefined,
    run: undefined,
    mayWait: false,
    hits: 0,
    next: undefined as never,
  };
  shortcut.next = shortcut;
  return shortcut;
}

function createShortcuts(base: Scope): Shortcuts {
  const unknown = createShortcut('');
  return {
    base,
    entries: Object.create(null),
    unknown,
    last: unknown,
    lastAdded: '',
    overridden: undefined,
  };
}

/** Compiled code looks in the asking scope only for names that are missing or known to be hidden. */
function allowFor(shortcuts: Shortcuts, name: Name): void {
  const { base, overridden } = shortcuts;
  if (contains(base, name) && !overridden?.has(name)) {
    Object.assign(shortcuts, createShortcuts(base), {
      overridden: (overridden ?? new Set()).add(name),
    });
  }
  shortcuts.lastAdded = name;
}

/** A child that differs from its parent only by plain values can run the parent's compiled code. */
function choose(scope: Scope, parent: Scope | undefined): Shortcuts {
  if (
    parent === undefined ||
    scope.settings !== undefined ||
    scope.autowired !== parent.autowired
  ) {
    return createShortcuts(scope);
  }
  const own = ownRegistrations(scope);
  for (let index = 0; index < own.length; index++) {
    const { provider, siblings, tags, hooks } = own[index] as Registration;
    if (provider.kind !== 'value' || siblings !== undefined || tags !== undefined || hooks?.init) {
      return createShortcuts(scope);
    }
  }
  // The clock has moved with every request, but a root can tell at once that it has not changed.
  if (parent.parent !== undefined || parent.changedAt > parent.checkedAt) refresh(parent);
  const shortcuts = parent.shortcuts as Shortcuts;
  for (let index = 0; index < own.length; index++) {
    const { name } = own[index] as Registration;
    if (name !== shortcuts.lastAdded) allowFor(shortcuts, name);
  }
  return shortcuts;
}

/** A parent knows no child, so each child looks up the tree for changes when it is used. */
export function refresh(scope: Scope): void {
  let level: Scope | undefined = scope;
  while (level !== undefined && level.changedAt <= scope.checkedAt) level = level.parent;
  if (level !== undefined) scope.shortcuts = choose(scope, scope.parent);
  scope.checkedAt = clock.now;
}

export function shortcutsOf(scope: Scope): Shortcuts {
  if (scope.checkedAt !== clock.now) refresh(scope);
  return scope.shortcuts as Shortcuts;
}

/** Looks a name up, and notes it as the guess for what follows the name found last. */
export function shortcutFor({ entries, last, unknown }: Shortcuts, name: Name): Shortcut {
  // A dictionary is quicker than a `Map`, but would take `0` for `'0'`.
  const found = typeof name === 'string' || typeof name === 'symbol' ? entries[name] : undefined;
  if (found === undefined) return unknown;
  last.next = found;
  return found;
}
