import { type DependencyResolverException, misuse } from '../errors.js';
import { isMaker, type Registration, type Registry } from './records.js';
import { changed } from './registry.js';

export function outOfOrder(
  registry: Registry,
  step: string,
  expected: string,
): DependencyResolverException {
  return misuse(step, registry.open?.name, `must follow ${expected}.`, 'ERR_CHAIN_ORDER');
}

export function openRegistration(registry: Registry, step: string): Registration {
  if (registry.open) return registry.open;
  throw outOfOrder(registry, step, 'register()');
}

/** The open registration, for a step that only fits a class or a function. */
export function openMaker(registry: Registry, step: string): Registration {
  const registration = openRegistration(registry, step);
  if (isMaker(registration.provider)) return registration;
  throw outOfOrder(registry, step, 'as() or asFunction()');
}

export function moveTo(
  registry: Registry,
  registration?: Registration,
  section?: Registry['section'],
): void {
  registry.open = registration;
  registry.section = section;
  registry.callee = registry.slot = undefined;
}

/** Makes a change to a registration take effect on the next resolve. */
export function edited(registration: Registration): void {
  registration.revision++;
  changed(registration.owner);
}

/** Ends a step that concerns the whole registration, and so closes any open section. */
export function finishStep(registration: Registration, section?: Registry['section']): void {
  moveTo(registration.owner, registration, section);
  edited(registration);
}
