/** The ways of asking by name or tag. `viewed` is the build that the caller's view is tied to. */

import { checkName, misuse } from '../errors.js';
import type { Name } from '../names.js';
import { clock } from '../registration/clock.js';
import { allOf, createRegistration, isMaker, type Registration } from '../registration/records.js';
import { find, findTagged, findTarget, isPresent } from '../registration/registry.js';
import { ref } from '../registration/sources.js';
import { isFunction } from '../values.js';
import { askerOf, createFrame, now } from './building/frames.js';
import { evaluate, interpret, lookUp, obtainAll } from './building/interpreter.js';
import { build } from './building/stages.js';
import { refresh, shortcutFor, shortcutsOf } from './compiling/tables.js';
import { warm } from './compiling/warming.js';
import type { Frame, Scope, Shortcuts } from './model.js';
import { state } from './state.js';
import { toPromise } from './waiting/pending.js';

/** Nested calls go to the interpreter, which counts their depth and sees their cycles. */
const mayRunCompiled = (viewed: Frame | undefined): boolean =>
  state.resolving === false &&
  state.current === undefined &&
  viewed === undefined &&
  state.debug === false;

/**
 * The hottest path. It spells out `shortcutsOf` and `mayRunCompiled`, and compares flags rather than
 * test them for truth, as both are measurably quicker.
 */
export function resolve(scope: Scope, name: Name, viewed?: Frame): unknown {
  if (scope.checkedAt !== clock.now) refresh(scope);
  const shortcuts = scope.shortcuts as Shortcuts;
  // Loops and requests ask for the same names in the same order, so a guess saves most look-ups.
  const { last } = shortcuts;
  const shortcut = last.next.name === name ? last.next : shortcutFor(shortcuts, name);
  if (shortcut !== last) shortcuts.last = shortcut;
  if (state.debug === true) return interpret(scope, name, viewed);
  if (shortcut.constant === true) return shortcut.value;
  if (state.resolving === true || state.current !== undefined || viewed !== undefined) {
    return interpret(scope, name, viewed);
  }
  // Called directly, the cold path gets inlined here, and this is then too large to be inlined.
  const run = shortcut.run ?? resolveCold;
  state.resolving = true;
  try {
    return run(scope, name);
  } finally {
    state.resolving = false;
  }
}

function resolveCold(scope: Scope, name: Name): unknown {
  const found = find(scope, checkName('resolve', name));
  // Most singletons are asked for once, so the first time is not worth counting.
  const first = found?.lifetime === 'singleton' && !found.cell && found.provider.kind !== 'value';
  const shortcut = first ? undefined : warm(shortcutsOf(scope), name);
  if (shortcut !== undefined) return shortcut.run ? shortcut.run(scope) : shortcut.value;
  return now(lookUp(scope, ref(name), undefined, found), undefined);
}

/** The instance, or a promise of it. */
export function resolveLater(scope: Scope, name: Name, viewed?: Frame): unknown {
  checkName('resolveAsync', name);
  if (mayRunCompiled(viewed)) {
    const shortcuts = shortcutsOf(scope);
    const known = shortcutFor(shortcuts, name);
    const shortcut = known.constant || known.run ? known : warm(shortcuts, name);
    // Compiled code cannot wait, for a function or for a scoped build that is under way.
    if (shortcut && !shortcut.mayWait && !scope.estate?.building?.size) return resolve(scope, name);
  }
  return toPromise(evaluate(scope, ref(name), askerOf(viewed)));
}

export function resolveAll(scope: Scope, name: Name, viewed?: Frame): unknown {
  const target = findTarget(scope, checkName('resolveAll', name));
  if (!isPresent(target)) return [];
  const found = resolve(scope, name, viewed);
  return allOf(target).length > 1 ? found : [found];
}

/** The instances, or a `Pending` of them. */
export const obtainTagged = (scope: Scope, tag: Name, asker: Frame | undefined): unknown =>
  obtainAll(scope, findTagged(scope, tag), asker);

/** A transient twin of a registration, so that no cache and no lifetime applies. */
function twinOf(scope: Scope, original: Registration): Registration {
  const { provider, name, siblings } = original;
  const type = provider.kind === 'value' && provider.value;
  if (!siblings && isFunction(type))
    return createRegistration(name, scope, { kind: 'class', type });
  if (!siblings && isMaker(provider)) return { ...original, lifetime: 'transient' };
  throw misuse('build', name, 'needs exactly one class or function. Use resolve() instead.');
}

export function buildFresh(scope: Scope, name: Name, args: unknown[], viewed?: Frame): unknown {
  const target = findTarget(scope, checkName('build', name));
  // With nothing at the end of the name, resolving gives the right error.
  if (!isPresent(target) || target.provider.kind === 'ref') return resolve(scope, name, viewed);
  const asker = askerOf(viewed);
  const frame = createFrame(scope, twinOf(scope, target), asker);
  frame.extra = args;
  const instance = build(frame, evaluate);
  if (frame.plan && isMaker(target.provider)) target.plan = frame.plan;
  return now(instance, asker);
}
