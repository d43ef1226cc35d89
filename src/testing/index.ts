import {
  type AnyResolver,
  containerFor,
  DependencyResolver,
  fromEachLevel,
  fullResolver,
  type IDependencyResolver,
} from '../core.js';
import { copyResolver } from './copy.js';
import { mock } from './mock.js';
import type { Fork } from './types.js';

export { compareGraphs } from './compare/index.js';

/**
 * Makes dispose methods for the fork of a child resolver. The copies of its ancestors have no other
 * owner, so they are disposed after the fork.
 */
function disposeTogether(line: IDependencyResolver[]): Partial<IDependencyResolver> {
  const { dispose, disposeAsync } = DependencyResolver.prototype;
  return {
    dispose(): void {
      const errors: unknown[] = [];
      for (const each of line) {
        try {
          dispose.call(each);
        } catch (error) {
          errors.push(error);
        }
      }
      if (errors.length) throw errors[0];
    },
    async disposeAsync(options): Promise<void> {
      const errors: unknown[] = [];
      for (const each of line)
        await disposeAsync.call(each, options).catch((error) => errors.push(error));
      if (errors.length) throw errors[0];
    },
  };
}

/**
 * Creates an independent resolver with the same registrations and settings, but with no services
 * built yet. Disposing the fork does not dispose the values that were given to the original, except
 * a value whose start hook the fork has run.
 */
export function fork<R extends AnyResolver>(resolver: R): Fork<R> {
  const line: IDependencyResolver[] = [];
  for (const level of fromEachLevel(containerFor('fork', fullResolver(resolver)), (each) => [
    each,
  ])) {
    line.unshift(copyResolver(level, line[0]));
  }
  const copy = line[0] as IDependencyResolver;
  return Object.assign(copy, line.length > 1 && disposeTogether(line), {
    mock(name: unknown, partial: unknown): unknown {
      mock(containerFor('mock', copy), name, partial);
      return copy;
    },
  }) as never;
}
