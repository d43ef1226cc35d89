'use client';

import type { Carried, ClassOrToken, PlainName } from '../resolver/types/names.js';
import { useServices } from './provider.js';

export { ResolverProvider } from './provider.js';
export { Scope } from './scope.js';

/** The service of the nearest `Scope`. It suspends while that is built, and throws if the build fails. */
export function useService<K extends ClassOrToken>(name: K): Carried<K, unknown>;
/** The same, for a name that says nothing of its type. */
export function useService<T = unknown>(name: PlainName): T;
export function useService(name: unknown): unknown {
  return useServices('useService').read(name);
}
