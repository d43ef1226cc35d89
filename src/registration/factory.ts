import { badArgument, checkName, misuse } from '../errors.js';
import { type Name, quote } from '../names.js';
import { type Callable, isFunction, isObject } from '../values.js';

/** Creates instances in place of `new`. */
export interface IInstanceFactory {
  create(options: InstanceFactoryOptions): unknown;
}

/** Maps the name of a parameter or property to the name of a registration. */
export interface INameTransformer {
  transform(name: string): Name;
}

export type Factory = IInstanceFactory | ((options: InstanceFactoryOptions) => unknown);

export type Transformer =
  INameTransformer | ((name: string) => Name | (abstract new (...args: never) => unknown));

// biome-ignore lint/suspicious/noExplicitAny: a di4js factory uses these fields without casts
type Untyped = any;

/** What a factory is told about the instance to create. */
export class InstanceFactoryOptions {
  /** The name of the registration. */
  name: Untyped = null;
  /** The class given to `as()`. */
  type: Untyped = null;
  /** The resolved constructor arguments. */
  parameters: Untyped[] = null as Untyped;

  constructor(options?: { name?: Name | null; type?: unknown; parameters?: unknown[] | null }) {
    for (const key in options) {
      if (!Object.hasOwn(this, key)) {
        throw misuse('InstanceFactoryOptions', undefined, `has no option ${quote(key)}.`);
      }
    }
    Object.assign(this, options);
  }

  toString(): string {
    return '[object InstanceFactoryOptions]';
  }
}

const BASIC_TYPES: unknown[] = [Number, Date, Boolean, String, Array, Function, RegExp];

/** di4js refuses to instantiate these. */
export const isBasicType = (type: unknown): boolean => BASIC_TYPES.includes(type);

/** The default factory: calls `new` on the type. */
export class InstanceFactory implements IInstanceFactory {
  create(options: { name?: Name | null; type?: unknown; parameters?: unknown[] | null }): Untyped {
    const type = options?.type;
    if (!isFunction(type) || isBasicType(type)) {
      throw badArgument('create', 'a class other than a basic type as options.type', type);
    }
    return new type(...(options.parameters ?? []));
  }

  toString(): string {
    return '[object InstanceFactory]';
  }
}

/** The default name transformer: leaves names as they are. */
export class NameTransformer implements INameTransformer {
  transform(name: string): string {
    return checkName('transform', name) as string;
  }

  toString(): string {
    return '[object NameTransformer]';
  }
}

/** Factories and transformers are each a function, or an object with one method. */
export function checkStrategy<T>(step: string, value: T, method: string, subject?: Name): T {
  if (isFunction(value) || (isObject(value) && isFunction(value[method]))) return value;
  throw badArgument(step, `a function or an object with ${method}()`, value, subject);
}

export function callStrategy(strategy: object, method: string, argument: unknown): unknown {
  return isFunction(strategy)
    ? strategy.call(null, argument)
    : ((strategy as Record<string, Callable>)[method] as Callable)(argument);
}
