import type { Registry } from '../registration/records.js';
import { createRootOptions, type ExhaustiveOptions, type ResolverOptions } from './options.js';
import { containerOf, DependencyResolver as Implementation } from './resolver.js';
import type { DependencyResolverConstructor, IDependencyResolver } from './types/loose.js';
import type { Declared, Exhaustive } from './types/services.js';
import type { DeclaredResolver, Resolver } from './types/typed.js';

/** A resolver that accepts any name and behaves as di4js does. */
export const DependencyResolver = Implementation as unknown as DependencyResolverConstructor;
export type DependencyResolver = IDependencyResolver;

/** Creates a resolver whose chains compile only once they have given every required parameter. */
// biome-ignore lint/complexity/noBannedTypes: the empty map, as it should read on hover
export function createResolver(options: ExhaustiveOptions): Resolver<{}, Exhaustive>;
/**
 * Creates an exhaustive resolver whose registrations are checked against `Services`, in any order.
 */
export function createResolver<Services extends object>(
  options: ExhaustiveOptions,
): Resolver<Services, Declared & Exhaustive>;
/** Creates a strict resolver that learns each name and type along the chain. */
// biome-ignore lint/complexity/noBannedTypes: the empty map, as it should read on hover
export function createResolver(options?: ResolverOptions): Resolver<{}>;
/** Creates a strict resolver whose registrations are checked against `Services`, in any order. */
export function createResolver<Services extends object>(
  options?: ResolverOptions,
): DeclaredResolver<Services>;
export function createResolver(options: ResolverOptions | ExhaustiveOptions = {}): unknown {
  const resolver = new Implementation();
  const registry = containerOf(resolver) as Registry;
  registry.options = createRootOptions(options);
  registry.autowired = registry.options.autowired;
  return resolver;
}
