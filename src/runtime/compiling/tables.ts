/** Decides whose compiled code a container may use, and keeps that up to date. */

import type { Name } from '../../names.js';
import { clock } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { changed, contains, ownRegistrations } from '../../registration/registry.js';
import { listenersOf } from '../../registration/settings.js';
import type { ValueSource } from '../../registration/sources.js';
import type { Callable } from '../../values.js';
import { handOut } from '../lifecycle/claims.js';
import type { Container } from '../model/container.js';
import { type Instance, isPlainValue } from '../model/instances.js';
import { state } from '../state.js';
import type { Program } from './program.js';

/** The quick answer to a name: a value that never changes, or else a program. */
export interface HotName {
  program: Program | undefined;
  value: unknown;
  /** What is remembered of that value, if anything is. */
  instance: Instance | undefined;
}

/** What is known about the services of `base`. Its descendants use it too, as far as they can. */
export interface HotTable {
  base: Container;
  madeAt: number;
  /** A dictionary, which is quicker than a `Map`. */
  names: Record<Name, HotName | undefined>;
  programs: Map<Registration, Program>;
  /** The functions that have been invoked. */
  calls: WeakMap<object, { fn: Callable; program: Program | undefined }> | undefined;
  /** Every look-up is reported, so nothing may be skipped. */
  traced: boolean;
  /** The names of `base` that a descendant hides. Compiled code looks for these each time. */
  hidden: Set<Name> | undefined;
}

declare module '../model/container.js' {
  interface Container {
    table: HotTable | undefined;
  }
}

/** Stands in `hidden` for all tags, once a descendant has one. */
export const ANY_TAG = Symbol();

/** A child with more registrations, or more use for them, is worth a table of its own. */
const MAX_SHARING_SIZE = 64;
const MAX_SHARING_LOOK_UPS = 500;

const sharesTable = (container: Container): boolean =>
  container.autowired === container.parent?.autowired &&
  container.settings === undefined &&
  container.ownLookUps <= MAX_SHARING_LOOK_UPS &&
  (container.many?.size ?? 0) <= MAX_SHARING_SIZE;

function changedSince(container: Container, time: number): boolean {
  let level: Container | undefined = container;
  while (level !== undefined && level.changedAt <= time) level = level.parent;
  return level !== undefined || clock.allChangedAt > time;
}

function ownTable(base: Container): HotTable {
  if (base.table?.base !== base || changedSince(base, base.table.madeAt)) {
    base.table = {
      base,
      madeAt: clock.now,
      names: Object.create(null),
      programs: new Map(),
      calls: undefined,
      traced:
        state.debug || !!(state.profiler || base.options.fork) || listenersOf(base).length > 0,
      hidden: undefined,
    };
  }
  return base.table;
}

/** The first child to hide a name outdates all that was compiled. The next ones cost nothing. */
function hide(table: HotTable, name: Name): void {
  if (table.hidden?.has(name)) return;
  table.hidden = (table.hidden ?? new Set()).add(name);
  table.names = Object.create(null);
  table.programs.clear();
  table.calls = undefined;
}

/** A parent knows no child, so each child looks up the tree for changes when it is used. */
function refresh(container: Container): HotTable {
  if (changedSince(container, container.checkedAt)) {
    let base = container;
    while (sharesTable(base)) base = base.parent as Container;
    const table = ownTable(base);
    for (let level = container; level !== base; level = level.parent as Container) {
      if (level.tagged) hide(table, ANY_TAG);
      for (const { name } of ownRegistrations(level)) if (contains(base, name)) hide(table, name);
    }
    container.table = table;
  }
  container.checkedAt = clock.now;
  return container.table as HotTable;
}

export const tableOf = (container: Container): HotTable =>
  container.checkedAt === clock.now ? (container.table as HotTable) : refresh(container);

/** Whether a registration is the same for all who use the table, and not one descendant's own. */
export function belongsIn({ base }: HotTable, registration: Registration): boolean {
  const owner = registration.owner as Container | undefined;
  if (!owner || owner.nesting <= base.nesting) return !!owner;
  if (owner.ownLookUps++ === MAX_SHARING_LOOK_UPS) changed(owner);
  return false;
}

/** What a singleton or a value always gives, once that is settled. */
export function constantOf(registration: Registration): HotName | undefined {
  const { lifetime, cached, given, provider } = registration;
  if (lifetime !== 'singleton') return undefined;
  if (cached ? !cached.ready : !isPlainValue(registration)) return undefined;
  const { value } = cached ?? (provider as ValueSource);
  return { program: undefined, value, instance: given ? handOut(given) : cached };
}

/** Notes the quick answer to a name that was asked for, if there is one by now. */
export function rememberName(table: HotTable, found: Registration): void {
  if (table.traced || found.siblings || !belongsIn(table, found) || table.hidden?.has(found.name)) {
    return;
  }
  const program = table.programs.get(found);
  const hot = program?.run ? { program, value: undefined, instance: undefined } : constantOf(found);
  if (hot) table.names[found.name] = hot;
}
