/** Decides when a name is compiled. */

import type { Name } from '../../names.js';
import { find } from '../../registration/registry.js';
import { settingsOf } from '../../registration/settings.js';
import type { Shortcut, Shortcuts } from '../model.js';
import { state } from '../state.js';
import { toClosure } from './closures.js';
import { generate } from './generate.js';
import { link, REFUSED } from './link.js';
import { createShortcut } from './tables.js';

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
