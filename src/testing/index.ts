import {
  type AnyResolver,
  containerFor,
  DependencyResolver,
  fromEachLevel,
  fullResolver,
  type IDependencyResolver,
  type KeyOf,
  type KnownName,
  type Lookup,
  type NoInference,
  type Resolver,
  type ServicesOf,
  type Unchecked,
} from '../core.js';
import { copyResolver } from './copy.js';
import { mock } from './mock.js';

/** The step that a fork adds to a resolver. */
interface Mocking<S, M> {
  /**
   * Puts `partial` in the place of a service, everywhere in this fork. The name keeps its tags, and
   * loses its hooks and decorators.
   */
  mock<K extends KnownName<S, M>>(name: K, partial: Partial<Lookup<S, K>>): this;
}

interface LooseMocking {
  /** Puts `partial` in the place of a service, everywhere in this fork. */
  mock<T = Unchecked>(name: KeyOf<T>, partial: Partial<NoInference<T>>): this;
}

type Fork<R> = '~services' extends keyof R
  ? R extends Resolver<infer S, infer M>
    ? Resolver<S, M> & Mocking<S, M>
    : R extends { readonly '~lite'?: [infer M] }
      ? Resolver<ServicesOf<R>, M> & Mocking<ServicesOf<R>, M>
      : never
  : IDependencyResolver & LooseMocking;

/** The copies of a child's ancestors have no other owner, so they are disposed after it. */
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
 * Makes an independent resolver with the same registrations and settings, and nothing built. It leaves
 * alone the values that the original was given, except one whose start hook it has run.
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
