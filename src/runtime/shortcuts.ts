/** Decides which names are compiled, and who may use the result. */

import type { Name } from '../names.js';
import { clock } from '../registration/clock.js';
import type { Registration } from '../registration/records.js';
import { contains, find, ownRegistrations } from '../registration/registry.js';
import { settingsOf } from '../registration/settings.js';
import { toClosure } from './closures.js';
import { generate } from './generate.js';
import { link, REFUSED } from './link.js';
import type { Scope, Shortcut, Shortcuts } from './model.js';
import { state } from './state.js';

function createShortcut(name: Name): Shortcut {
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
    Object.assign(shortcuts, createShortcuts(base)).overridden = (
      overridden ?? new Set<Name>()
    ).add(name);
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
    if (provider.kind !== 'value' || siblings !== undefined || tags !== undefined || hooks?.init)
      return createShortcuts(scope);
  }
  const shortcuts = parent.shortcuts as Shortcuts;
  for (let index = 0; index < own.length; index++) {
    const { name } = own[index] as Registration;
    if (name !== shortcuts.lastAdded) allowFor(shortcuts, name);
  }
  return shortcuts;
}

/** A parent knows no child, so each child looks up the tree for changes when it is used. */
export function refresh(scope: Scope): void {
  const { parent } = scope;
  if (parent !== undefined) {
    if (parent.parent !== undefined || parent.changedAt > parent.checkedAt) refresh(parent);
    if (parent.changedAt > scope.changedAt) scope.changedAt = parent.changedAt;
  }
  if (scope.changedAt > scope.checkedAt) scope.shortcuts = choose(scope, parent);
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

function compile(shortcuts: Shortcuts, name: Name, shortcut: Shortcut): void {
  try {
    const [step, mayWait] = link(shortcuts, name);
    if (step.kind === 'constant') {
      shortcut.constant = true;
      shortcut.value = step.value;
    } else {
      shortcut.run = (shortcuts.base.family.codegen && generate(step)) || toClosure(step);
      shortcut.mayWait = mayWait;
    }
  } catch (error) {
    if (error !== REFUSED) throw error;
    // What stood in the way, such as a singleton not yet built, may be gone next time.
    shortcut.hits = -state.hotAfter * 16;
  }
}

/** Counts a look-up, and returns the shortcut if this one made the name hot. */
export function warm(shortcuts: Shortcuts, name: Name): Shortcut | undefined {
  const { base, entries } = shortcuts;
  let shortcut = entries[name];
  if (!shortcut) {
    // Names that only children know would fill the table.
    if (!find(base, name)) return undefined;
    shortcut = createShortcut(name);
    entries[name] = shortcut;
  }
  if (shortcut.run || shortcut.hits++ < state.hotAfter || settingsOf(base).listeners.length) {
    return undefined;
  }
  compile(shortcuts, name, shortcut);
  return shortcut.constant || shortcut.run ? shortcut : undefined;
}
