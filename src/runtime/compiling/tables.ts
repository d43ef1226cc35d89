/** Decides whose compiled names a resolver may use, and finds one among them. */

import type { Name } from '../../names.js';
import { clock } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { contains, ownRegistrations } from '../../registration/registry.js';
import type { Container, HotName, HotTable } from '../model.js';

export function createHotName(name: Name): HotName {
  const hot: HotName = {
    name,
    constant: false,
    value: undefined,
    run: undefined,
    mayWait: false,
    hits: 0,
    next: undefined as never,
  };
  hot.next = hot;
  return hot;
}

function createTable(base: Container): HotTable {
  const unknown = createHotName('');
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
function allowFor(table: HotTable, name: Name): void {
  const { base, overridden } = table;
  if (contains(base, name) && !overridden?.has(name)) {
    Object.assign(table, createTable(base), {
      overridden: (overridden ?? new Set()).add(name),
    });
  }
  table.lastAdded = name;
}

/** A child that differs from its parent only by plain values can run the parent's compiled code. */
function choose(container: Container, parent: Container | undefined): HotTable {
  if (
    parent === undefined ||
    container.settings !== undefined ||
    container.autowired !== parent.autowired
  ) {
    return createTable(container);
  }
  const own = ownRegistrations(container);
  for (let index = 0; index < own.length; index++) {
    const { provider, siblings, tags, hooks } = own[index] as Registration;
    if (provider.kind !== 'value' || siblings !== undefined || tags !== undefined || hooks?.init) {
      return createTable(container);
    }
  }
  // The clock has moved with every request, but a root can tell at once that it has not changed.
  if (parent.parent !== undefined || parent.changedAt > parent.checkedAt) refresh(parent);
  const table = parent.table as HotTable;
  for (let index = 0; index < own.length; index++) {
    const { name } = own[index] as Registration;
    if (name !== table.lastAdded) allowFor(table, name);
  }
  return table;
}

/** A parent knows no child, so each child looks up the tree for changes when it is used. */
export function refresh(container: Container): void {
  let level: Container | undefined = container;
  while (level !== undefined && level.changedAt <= container.checkedAt) level = level.parent;
  if (level !== undefined) container.table = choose(container, container.parent);
  container.checkedAt = clock.now;
}

export function tableOf(container: Container): HotTable {
  if (container.checkedAt !== clock.now) refresh(container);
  return container.table as HotTable;
}

/** Looks a name up, and notes it as the guess for what follows the name found last. */
export function hotNameFor({ entries, last, unknown }: HotTable, name: Name): HotName {
  // A dictionary is quicker than a `Map`, but would take `0` for `'0'`.
  const found = typeof name === 'string' || typeof name === 'symbol' ? entries[name] : undefined;
  if (found === undefined) return unknown;
  last.next = found;
  return found;
}
