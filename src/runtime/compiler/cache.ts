/**
 * Decides when a service is compiled and which container's programs a child may use. Drops the programs when a resolver
 * changes.
 */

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

/** The fast path for a name: a constant value, or else a program to run. */
export interface HotName {
  readonly program: Program | undefined;
  readonly value: unknown;
  /** The instance behind `value`, if there is one, so that an asker can record the dependency. */
  readonly instance: Instance | undefined;
}

/** Counts the uses of a service or a function, and has its program once there have been `hotAfter` uses. */
interface Warming {
  uses: number;
  program: Program | undefined;
}

/** The constants and programs of the container `base`. Its descendants share the table if `sharesTable` allows. */
export interface HotTable {
  readonly base: Container;
  readonly madeAt: number;
  /** A dictionary, which is quicker than a `Map`. */
  readonly names: Readonly<Record<Name, HotName | undefined>>;
  readonly programs: ReadonlyMap<Registration, Warming>;
  /** The functions that have been invoked. */
  readonly calls: WeakMap<object, Warming & { fn: Callable }> | undefined;
  /** A listener, a profile or a fork has to see every look-up, so nothing is compiled. */
  readonly isTraced: boolean;
  /** The names of `base` that some descendant overrides. Compiled code looks these up in the child on every run. */
  readonly hidden: ReadonlySet<Name> | undefined;
}

type OwnTable = Writable<HotTable, 'names' | 'calls' | 'hidden'>;

/** A child with more registrations than this, or more look-ups of its own services, gets its own table. */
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

/**
 * The first child to override a name drops all the table's programs. Later children that override the same name cost
 * nothing.
 */
function hide(table: OwnTable, name: Name): void {
  if (table.hidden?.has(name)) return;
  table.hidden ??= new Set();
  (table.hidden as Set<Name>).add(name);
  table.names = Object.create(null);
  (table.programs as Map<Registration, Warming>).clear();
  table.calls = undefined;
}

/** A parent cannot notify its children, so each child checks its ancestors for changes when it is used. */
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

/**
 * Whether a registration belongs to the table's container or an ancestor. A descendant's own is counted in `ownLookUps`
 * instead.
 */
function belongsIn({ base }: HotTable, registration: Registration): boolean {
  const owner = registration.owner as Writable<Container, 'ownLookUps'> | undefined;
  if (!owner || owner.depth <= base.depth) return !!owner;
  if (owner.ownLookUps === MAX_SHARING_LOOK_UPS) changed(owner);
  owner.ownLookUps++;
  return false;
}

/** Called on disposal, so that the container does not keep the table's singletons in memory. */
export function dropTable(container: Writable<Container, 'table'>): void {
  container.table = undefined;
}

/** Adds a resolved name to `table.names`, if it has a constant value or a program by now. */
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
  // If the interpreter has to build the service itself, a program gains nothing. Its dependencies get their own
  // programs.
  if (program.isEmpty && source.kind !== 'structure') return undefined;
  program.setCode(
    (table.base.options.codegen && generate(step, program)) || toClosures(step, program),
  );
  return program;
}

/**
 * Counts a use, and returns true when it is time to compile. That happens only once, even if compiling gives no
 * program.
 */
function becomesHot(warming: Warming): boolean {
  const isHot = warming.uses >= state.hotAfter;
  warming.uses = isHot ? -Infinity : warming.uses + 1;
  return isHot;
}

/** Counts a build, and returns the service's program once it has one. */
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

/** The entry of a function that has been invoked before. Its program returns the array of arguments. */
export const hotCallOf = (
  table: HotTable,
  target: object,
): Readonly<Warming & { fn: Callable }> | undefined => table.calls?.get(target);

/** Counts a call of `invoke()`. An inline function is a new object each time, so the first call does not count. */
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
