/** How the other entries reach a resolver. */

import { badArgument } from '../errors.js';
import { moveTo } from '../registration/cursor.js';
import { insert } from '../registration/naming-steps.js';
import type { Registration, Registry } from '../registration/records.js';
import { hold } from '../runtime/lifecycle/ownership.js';
import type { Scope } from '../runtime/model.js';
import { di } from './module.js';
import { scopeOf } from './resolver.js';

/** The records of a resolver, or of the default one if given the module. */
export function scopeFor(method: string, resolver: unknown): Registry {
  const scope = scopeOf(resolver === di ? di.getDefaultDependencyResolver() : resolver);
  if (scope) return scope;
  throw badArgument(method, 'a resolver from this copy of fluent-di', resolver);
}

/** Adds finished registrations, and closes the open one. */
export function install(registry: Registry, method: string, registrations: Registration[]): void {
  for (const registration of registrations) {
    const { provider } = registration;
    if (insert(registry, method, registration) && provider.kind === 'value') {
      hold(registry as Scope, registration, provider.value);
    }
  }
  moveTo(registry);
}
