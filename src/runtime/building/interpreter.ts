/** Gets the value of a source: finds the registration, then takes it from a cache or builds it. */

import { cannotResolve, checkName } from '../../errors.js';
import type { Name } from '../../names.js';
import { homeOf, targetsOf } from '../../planning/edges.js';
import { CYCLE, INCOMPLETE, notRegistered, SEALED } from '../../planning/faults.js';
import { pathToScoped } from '../../planning/lifetimes.js';
import type { Registration, Source } from '../../registration/records.js';
import { find, findTagged, isPresent } from '../../registration/registry.js';
import { settingsOf } from '../../registration/settings.js';
import { assemble, type Ref, ref, type Structure, standIn } from '../../registration/sources.js';
import { isTracked, lifecycleOf } from '../lifecycle/ownership.js';
import { type Cell, type Container, type Frame, VIEW } from '../model.js';
import { state } from '../state.js';
import { join } from '../waiting/joining.js';
import { all, andThen } from '../waiting/pending.js';
import { createCell, isPlainValue, readCell } from './cache.js';
import {
  askerOf,
  capturingSingleton,
  createFrame,
  faultAt,
  pathOf,
  refuseCapture,
  refuseTransientCycle,
  requireReady,
} from './frames.js';
import { announce } from './observers.js';
import { build, evaluateAll } from './stages.js';

/** Begins a build, with a cell in place if its result is to be cached. */
export function begin(
  home: Container,
  registration: Registration,
  asker: Frame | undefined,
): Frame {
  const frame = createFrame(home, registration, asker);
  if (asker) asker.latest = frame;
  const cached = registration.lifetime !== 'transient';
  if (frame.lifecycle.sealed && (cached || isTracked(registration))) throw faultAt(frame, SEALED);
  if (cached) frame.cell = createCell(frame);
  else refuseTransientCycle(frame);
  return frame;
}

function provide(
  container: Container,
  registration: Registration,
  asker: Frame | undefined,
): unknown {
  const { provider, lifetime, name } = registration;
  if (lifetime === 'transient') {
    if (provider.kind === 'resolver') return asker ? container.host[VIEW](asker) : container.host;
    if (provider.kind === 'empty') throw faultAt(asker, INCOMPLETE, name);
    return build(begin(container, registration, asker), evaluate);
  }
  if (lifetime === 'scoped') refuseCapture(asker, name);
  const home = homeOf(container, registration);
  let cell = readCell(home, registration);
  if (!cell) {
    if (provider.kind === 'supplied')
      throw faultAt(asker, notRegistered(container, ref(name)), name);
    if (provider.kind === 'value' && isPlainValue(registration)) return provider.value;
    const frame = begin(home, registration, asker);
    cell = frame.cell as NonNullable<Frame['cell']>;
    build(frame, evaluate);
  }
  if (cell.ready) return cell.value;
  // Compiled code is building it, and kept no record of the way from there to here.
  if (!cell.frame) throw cannotResolve(CYCLE, [name, ...pathOf(asker), name]);
  return join(cell.frame, asker);
}

/** The instance of one registration, or a `Pending` of it. */
export function obtain(container: Container, registration: Registration, asker?: Frame): unknown {
  if (state.debug === true || settingsOf(container).listeners.length > 0) {
    const report = announce(container, registration, asker);
    return andThen(provide(container, registration, asker), report);
  }
  const cell = registration.cell as Cell | undefined;
  return cell !== undefined && cell.ready === true && registration.lifetime === 'singleton'
    ? cell.value
    : provide(container, registration, asker);
}

export const obtainAll = (
  container: Container,
  registrations: Registration[],
  asker?: Frame,
): unknown => all(registrations.map((registration) => obtain(container, registration, asker)));

export function lookUp(
  container: Container,
  source: Ref,
  asker: Frame | undefined,
  found = find(container, source.name),
): unknown {
  if (!isPresent(found)) return absent(container, source, asker, found);
  return found.siblings === undefined
    ? obtain(container, found, asker)
    : obtainAll(container, found.siblings, asker);
}

function absent(
  container: Container,
  source: Ref,
  asker: Frame | undefined,
  declared: unknown,
): unknown {
  if (declared) refuseCapture(asker, source.name);
  if (source.absent !== 'error') return standIn(source);
  throw faultAt(asker, notRegistered(container, source), source.name);
}

/** Resolves a name for a caller who cannot wait, without compiled code. */
export function interpret(container: Container, name: Name, viewed?: Frame): unknown {
  const source = ref(checkName('resolve', name));
  const asker = askerOf(viewed);
  return requireReady(lookUp(container, source, asker), asker);
}

/** Made apart from the build, so that the function keeps the scope alive and nothing else. */
const lazily = (container: Container, name: Name) => (): unknown => interpret(container, name);

const assembler =
  (structure: Structure<Source>) =>
  (values: unknown): unknown =>
    assemble(structure, values as unknown[]);

export function evaluate(container: Container, source: Source, asker: Frame | undefined): unknown {
  switch (source.kind) {
    case 'ref':
      return lookUp(container, source, asker);
    case 'value':
      return source.value;
    case 'structure':
      return andThen(evaluateAll(container, source.items, asker, evaluate), assembler(source));
    case 'tagged':
      return obtainAll(container, findTagged(container, source.name), asker);
    case 'inline':
      return obtain(container, source.registration, asker);
    case 'lazy': {
      const path =
        capturingSingleton(asker) && pathToScoped(container, targetsOf(container, source));
      if (path) refuseCapture(asker, ...path);
      lifecycleOf(container).lazy = true;
      return lazily(container, source.name);
    }
    case 'fault':
      throw faultAt(asker, source);
  }
}
