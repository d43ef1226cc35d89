/** Decides which names are compiled, and who may use the result. */

import type { Name } from '../names.js';
import { contains, find, ownRegistrations } from '../registration/registry.js';
import { settingsOf } from '../registration/settings.js';
import { toClosure } from './closures.js';
import { generate } from './generate.js';
import { link, REFUSED } from './link.js';
import type { Scope, Shortcut, Shortcuts } from './model.js';
import { state } from './state.js';

/** A child that differs from its parent only by plain values can run the parent's compiled code. */
function canShare(scope: Scope, parent: Scope): boolean {
  if (scope.settings || scope.autowired !== parent.autowired) return false;
  for (const { provider, siblings, tags, hooks } of ownRegistrations(scope)) {
    if (provider.kind !== 'value' || siblings || tags || hooks?.init) return false;
  }
  return true;
}

/** Compiled code looks in the asking scope only for names that are missing or known to be hidden. */
function share(scope: Scope, shortcuts: Shortcuts): Shortcuts {
  for (const { name } of ownRegistrations(scope)) {
    if (contains(shortcuts.base, name) && !shortcuts.overridden?.has(name)) {
      shortcuts.overridden ??= new Set();
      shortcuts.overridden.add(name);
      shortcuts.entries = Object.create(null);
    }
  }
  return shortcuts;
}

/** A parent knows no child, so each child looks up the tree for changes when it is used. */
function refresh(scope: Scope): Shortcuts {
  const { parent } = scope;
  const inherited = parent && shortcutsOf(parent);
  if (parent && scope.parentVersion !== parent.version) {
    scope.parentVersion = parent.version;
    scope.version++;
  }
  if (scope.ownVersion !== scope.version) {
    scope.ownVersion = scope.version;
    scope.shortcuts =
      inherited && canShare(scope, parent)
        ? share(scope, inherited)
        : { base: scope, entries: Object.create(null), overridden: undefined };
  }
  return scope.shortcuts as Shortcuts;
}

export function shortcutsOf(scope: Scope): Shortcuts {
  if (scope.parent === undefined && scope.ownVersion === scope.version) {
    return scope.shortcuts as Shortcuts;
  }
  // A loop, so that it can be inlined.
  for (let level = scope; level.ownVersion === level.version; ) {
    const { parent } = level;
    if (parent === undefined) return scope.shortcuts as Shortcuts;
    if (level.parentVersion !== parent.version) break;
    level = parent;
  }
  return refresh(scope);
}

/** A dictionary is quicker than a `Map`, but would take `0` for `'0'`. */
export const shortcutFor = ({ entries }: Shortcuts, name: Name): Shortcut | undefined =>
  typeof name === 'string' || typeof name === 'symbol' ? entries[name] : undefined;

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
    shortcut = { constant: false, value: undefined, run: undefined, mayWait: false, hits: 0 };
    entries[name] = shortcut;
  }
  if (shortcut.run || shortcut.hits++ < state.hotAfter || settingsOf(base).listeners.length) {
    return undefined;
  }
  compile(shortcuts, name, shortcut);
  return shortcut.constant || shortcut.run ? shortcut : undefined;
}
