/** Decides when a service is compiled and whose code a container may use, and keeps that up to date. */

import type { Name } from '../../names.js';
import type { CallPlan } from '../../planning/calls.js';
import { clock } from '../../registration/clock.js';
import type { Registration, Source } from '../../registration/records.js';
import { changed, contains, ownRegistrations } from '../../registration/registry.js';
import { listenersOf } from '../../registration/settings.js';
import { structure } from '../../registration/sources.js';
import type { Callable } from '../../values.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { state } from '../state.js';
import { toClosures } from './closures.js';
import { generate } from './generate.js';
import { ANY_TAG, constantOf, Linker } from './link.js';
import { Program } from './program.js';
import { OUTSIDE } from './site.js';
import type { Interpreter, Step } from './steps.js';
import type { WaitingRun } from './waiting-run.js';

export type { Interpreter, WaitingRun };

/** The quick answer to a name: a value that never changes, or else a program. */
export interface HotName {
  readonly program: Program | undefined;
  readonly value: unknown;
  /** What is remembered of that value, if anything is. */
  readonly instance: Instance | undefined;
}

/** How often something has been asked for, and its program once that is often enough. */
interface Warming {
  uses: number;
  program: Program | undefined;
}

/** What is known about the services of `base`. Its descendants use it too, as far as they can. */
export interface HotTable {
  readonly base: Container;
  readonly madeAt: number;
  /** A dictionary, which is quicker than a `Map`. */
  readonly names: Readonly<Record<Name, HotName | undefined>>;
  readonly programs: ReadonlyMap<Registration, Warming>;
  /** The functions that have been invoked. */
  readonly calls: WeakMap<object, Warming & { fn: Callable }> | undefined;
  /** Every look-up is reported, so nothing may be skipped. */
  readonly isTraced: boolean;
  /** The names of `base` that a descendant hides. Compiled code looks for these each time. */
  readonly hidden: ReadonlySet<Name> | undefined;
}

type OwnTable = Writable<HotTable, 'names' | 'calls' | 'hidden'>;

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

function ownTable(base: Writable<Container, 'table'>): HotTable {
  if (base.table?.base !== base || changedSince(base, base.table.madeAt)) {
    base.table = {
      base,
      madeAt: clock.now,
      names: Object.create(null),
      programs: new Map(),
      calls: undefined,
      isTraced:
        state.debug || !!(state.profiler || base.options.fork) || listenersOf(base).length > 0,
      hidden: undefined,
    };
  }
  return base.table;
}

/** The first child to hide a name outdates all that was compiled. The next ones cost nothing. */
function hide(table: OwnTable, name: Name): void {
  if (table.hidden?.has(name)) return;
  table.hidden ??= new Set();
  (table.hidden as Set<Name>).add(name);
  table.names = Object.create(null);
  (table.programs as Map<Registration, Warming>).clear();
  table.calls = undefined;
}

/** A parent knows no child, so each child looks up the tree for changes when it is used. */
function refresh(container: Writable<Container, 'table' | 'checkedAt'>): HotTable {
  if (changedSince(container, container.checkedAt)) {
    let base: Container = container;
    while (sharesTable(base)) base = base.parent as Container;
    const table = ownTable(base);
    for (let level: Container = container; level !== base; level = level.parent as Container) {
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
function belongsIn({ base }: HotTable, registration: Registration): boolean {
  const owner = registration.owner as Writable<Container, 'ownLookUps'> | undefined;
  if (!owner || owner.depth <= base.depth) return !!owner;
  if (owner.ownLookUps === MAX_SHARING_LOOK_UPS) changed(owner);
  owner.ownLookUps++;
  return false;
}

/** A disposed container must not keep alive what its table has. */
export function dropTable(container: Writable<Container, 'table'>): void {
  container.table = undefined;
}

/** Notes the quick answer to a name that was asked for, if there is one by now. */
export function rememberName(table: HotTable, found: Registration): void {
  if (table.isTraced || found.siblings || !belongsIn(table, found) || table.hidden?.has(found.name))
    return;
  const program = table.programs.get(found)?.program;
  const constant = program ? undefined : constantOf(found);
  if (program || constant)
    (table.names as Record<Name, HotName>)[found.name] = {
      program,
      value: constant?.value,
      instance: constant?.instance,
    };
}

function compile(table: HotTable, source: Source, interpreter: Interpreter): Program | undefined {
  const program = new Program(interpreter);
  const [step] = new Linker(table, program).linkAll([source], OUTSIDE) as [Step];
  // A service that is itself handed over gains nothing. What it needs has programs of its own.
  if (program.isEmpty && source.kind !== 'structure') return undefined;
  program.setCode(
    (table.base.options.codegen && generate(step, program)) || toClosures(step, program),
  );
  return program;
}

/** Counts a use, and says whether this is the one at which to compile. That is tried only once. */
function becomesHot(warming: Warming): boolean {
  const isHot = warming.uses >= state.hotAfter;
  warming.uses = isHot ? -Infinity : warming.uses + 1;
  return isHot;
}

/** Counts a build, and gives the service's program once it has one. */
export function programFor(
  table: HotTable,
  registration: Registration,
  interpreter: Interpreter,
): Program | undefined {
  if (table.isTraced || !belongsIn(table, registration)) return undefined;
  let warming = table.programs.get(registration);
  if (!warming) {
    warming = { uses: 0, program: undefined };
    (table.programs as Map<Registration, Warming>).set(registration, warming);
  }
  if (!warming.program && becomesHot(warming))
    warming.program = compile(table, { kind: 'inline', registration }, interpreter);
  return warming.program;
}

/** A function that has been invoked before. Its program gives an array of its arguments. */
export const hotCallOf = (
  table: HotTable,
  target: object,
): Readonly<Warming & { fn: Callable }> | undefined => table.calls?.get(target);

/** Counts a call. A function that is written in place is a new one each time, so the first does not count. */
export function warmCall(
  table: OwnTable,
  target: object,
  plan: CallPlan,
  interpreter: Interpreter,
): void {
  table.calls ??= new WeakMap();
  const call = table.calls.get(target);
  if (!call) table.calls.set(target, { fn: plan.fn, uses: 0, program: undefined });
  else if (becomesHot(call)) call.program = compile(table, structure(plan.args), interpreter);
}
