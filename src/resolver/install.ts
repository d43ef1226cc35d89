/**
 * Helpers through which the other entries, such as `inspect` and `config`, reach into a resolver.
 */

import { badArgument, misuse } from '../errors.js';
import type { Container as Small } from '../lite/container.js';
import { moveTo } from '../registration/cursor.js';
import { insert } from '../registration/naming-steps.js';
import type { Registration, Registry } from '../registration/records.js';
import type { Container } from '../runtime/container.js';
import { ownExisting } from '../runtime/lifecycle/ownership.js';
import { isInside } from '../runtime/lifecycle/reentry.js';
import { askerOf } from '../runtime/resolution/caller.js';
import { adopt, smallBehind } from './adopt.js';
import { di } from './module.js';
import { containerOf, viaOf } from './resolver.js';

/** The container of a resolver. For the module `di`, it is the default resolver's container. */
export function containerFor(method: string, resolver: unknown): Container {
  const container = containerOf(resolver === di ? di.getDefaultDependencyResolver() : resolver);
  if (container) return container;
  if (smallBehind(resolver))
    throw misuse(
      method,
      undefined,
      "cannot take a resolver of fluent-di/lite. Import createResolver from 'fluent-di'.",
    );
  throw badArgument(method, 'a resolver from this copy of fluent-di', resolver);
}

const originals = /* @__PURE__ */ new WeakMap<object, Small>();

/** If `fullResolver` made `resolver` as a copy, the `fluent-di/lite` container that it copied. */
export const originalOf = (resolver: object): Small | undefined => originals.get(resolver);

/** The resolver itself or, for a small one, a full one with the same registrations. */
export function fullResolver<R>(resolver: R): R {
  const small = smallBehind(resolver);
  if (!small) return resolver;
  const full = adopt(small);
  originals.set(full, small);
  return full as R;
}

/** Adds finished registrations, and closes the open one. */
export function install(registry: Registry, method: string, registrations: Registration[]): void {
  for (const registration of registrations) {
    if (insert(registry, method, registration)) ownExisting(registration);
  }
  moveTo(registry);
}

/** Whether the caller is a hook or a build that the resolver is waiting for. */
export const isCalledFromInside = (resolver: unknown): boolean =>
  isInside(containerFor('', resolver), askerOf(viaOf(resolver)));
