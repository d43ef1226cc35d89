/** Decides when a name is compiled. */

import type { Name } from '../../names.js';
import { find } from '../../registration/registry.js';
import { settingsOf } from '../../registration/settings.js';
import type { HotName, HotTable } from '../model.js';
import { state } from '../state.js';
import { toClosure } from './closures.js';
import { generate } from './generate.js';
import { link, REFUSED } from './link.js';
import { createHotName } from './tables.js';

function compile(table: HotTable, name: Name, hot: HotName): void {
  try {
    const [step, mayWait] = link(table, name);
    if (step.kind === 'constant') {
      hot.constant = true;
      hot.value = step.value;
    } else {
      hot.run = (table.base.options.codegen && generate(step)) || toClosure(step);
      hot.mayWait = mayWait;
    }
  } catch (error) {
    if (error !== REFUSED) throw error;
    // What stood in the way, such as a singleton not yet built, may be gone next time.
    hot.hits = -state.hotAfter * 16;
  }
}

/** Counts a look-up, and returns the hot if this one made the name hot. */
export function warm(table: HotTable, name: Name): HotName | undefined {
  const { base, entries } = table;
  let hot = entries[name];
  if (!hot) {
    // Names that only children know would fill the table.
    if (!find(base, name)) return undefined;
    hot = createHotName(name);
    entries[name] = hot;
  }
  if (hot.run || hot.hits++ < state.hotAfter || settingsOf(base).listeners.length) {
    return undefined;
  }
  compile(table, name, hot);
  return hot.constant || hot.run ? hot : undefined;
}
