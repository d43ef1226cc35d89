/** The ways of asking by name or tag. `viewed` is the build that the caller's view is tied to. */

import { checkName, misuse } from '../errors.js';
import type { Name } from '../names.js';
import { clock } from '../registration/clock.js';
import { allOf, createRegistration, isMaker, type Registration } from '../registration/records.js';
import { find, findTagged, findTarget, isPresent } from '../registration/registry.js';
import { ref } from '../registration/sources.js';
import { isFunction } from '../values.js';
import { askerOf, createFrame, requireReady } from './building/frames.js';
import { evaluate, interpret, lookUp, obtainAll } from './building/interpreter.js';
import { build } from './building/stages.js';
import { hotNameFor, refresh, tableOf } from './compiling/tables.js';
import { warm } from './compiling/warming.js';
import type { Container, Frame, HotTable } from './model.js';
import { state } from './state.js';
import { toPromise } from './waiting/pending.js';

/** Nested calls go to the interpreter, which counts their depth and sees their cycles. */
const mayRunCompiled = (viewed: Frame | undefined): boolean =>
  state.resolving === false &&
  state.current === undefined &&
  viewed === undefined &&
  state.debug === false;

/**
 * The hottest path. It spells out `tableOf` and `mayRunCompiled`, and compares flags rather than
 * test them for truth, as both are measurably quicker.
 */
export function resolve(container: Container, name: Name, viewed?: Frame): unknown {
  if (container.checkedAt !== clock.now) refresh(container);
  const table = container.table as HotTable;
  // Loops and requests ask for the same names in the same order, so a guess saves most look-ups.
  const { last } = table;
  const hot = last.next.name === name ? last.next : hotNameFor(table, name);
  if (hot !== last) table.last = hot;
  if (state.debug === true) return interpret(container, name, viewed);
  if (hot.constant === true) return hot.value;
  if (state.resolving === true || state.current !== undefined || viewed !== undefined) {
    return interpret(container, name, viewed);
  }
  // Called directly, the cold path gets inlined here, and this is then too large to be inlined.
  const run = hot.run ?? resolveCold;
  state.resolving = true;
  try {
    return run(container, name);
  } finally {
    state.resolving = false;
  }
}

function resolveCold(container: Container, name: Name): unknown {
  const found = find(container, checkName('resolve', name));
  // Most singletons are asked for once, so the first time is not worth counting.
  const first = found?.lifetime === 'singleton' && !found.cell && found.provider.kind !== 'value';
  const hot = first ? undefined : warm(tableOf(container), name);
  if (hot !== undefined) return hot.run ? hot.run(container) : hot.value;
  return requireReady(lookUp(container, ref(name), undefined, found), undefined);
}

/** The instance, or a promise of it. */
export function resolveLater(container: Container, name: Name, viewed?: Frame): unknown {
  checkName('resolveAsync', name);
  if (mayRunCompiled(viewed)) {
    const table = tableOf(container);
    const known = hotNameFor(table, name);
    const hot = known.constant || known.run ? known : warm(table, name);
    // Compiled code cannot wait, for a function or for a scoped build that is under way.
    if (hot && !hot.mayWait && !container.lifecycle?.building?.size)
      return resolve(container, name);
  }
  return toPromise(evaluate(container, ref(name), askerOf(viewed)));
}

export function resolveAll(container: Container, name: Name, viewed?: Frame): unknown {
  const target = findTarget(container, checkName('resolveAll', name));
  if (!isPresent(target)) return [];
  const found = resolve(container, name, viewed);
  return allOf(target).length > 1 ? found : [found];
}

/** The instances, or a `Pending` of them. */
export const obtainTagged = (container: Container, tag: Name, asker: Frame | undefined): unknown =>
  obtainAll(container, findTagged(container, tag), asker);

/** A transient twin of a registration, so that no cache and no lifetime applies. */
function twinOf(container: Container, original: Registration): Registration {
  const { provider, name, siblings } = original;
  const type = provider.kind === 'value' && provider.value;
  if (!siblings && isFunction(type))
    return createRegistration(name, container, { kind: 'class', type });
  if (!siblings && isMaker(provider)) return { ...original, lifetime: 'transient' };
  throw misuse('build', name, 'needs exactly one class or function. Use resolve() instead.');
}

export function buildFresh(
  container: Container,
  name: Name,
  args: unknown[],
  viewed?: Frame,
): unknown {
  const target = findTarget(container, checkName('build', name));
  // With nothing at the end of the name, resolving gives the right error.
  if (!isPresent(target) || target.provider.kind === 'ref') return resolve(container, name, viewed);
  const asker = askerOf(viewed);
  const frame = createFrame(container, twinOf(container, target), asker);
  frame.extra = args;
  const instance = build(frame, evaluate);
  if (frame.plan && isMaker(target.provider)) target.plan = frame.plan;
  return requireReady(instance, asker);
}
