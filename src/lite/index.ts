import { Resolver as Implementation } from './resolver.js';
import type { DeclaredResolver, Resolver } from './types.js';

export { DependencyResolverException } from '../errors.js';
export { lazy, optional, tagged, token, value } from '../resolver/items.js';
export type { ServicesOf } from '../resolver/types/typed.js';
export type { DeclaredResolver, Resolver };

/** Creates a resolver that learns each name and type along the chain. It is always strict. */
// biome-ignore lint/complexity/noBannedTypes: the empty map, as it should read on hover
export function createResolver(): Resolver<{}>;
/** Creates a resolver whose registrations are checked against `Services`, in any order. */
export function createResolver<Services extends object>(): DeclaredResolver<Services>;
export function createResolver(): unknown {
  return new Implementation();
}
