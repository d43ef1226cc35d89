/** The ways of making an object, for the interpreter and for compiled code alike. */

import type { Name } from '../../names.js';
import { invalid } from '../../planning/faults.js';
import { callStrategy, type Factory, InstanceFactoryOptions } from '../../registration/factory.js';
import type { Callable } from '../../values.js';
import { currentFrame } from './askers.js';
import { faultAt } from './frames.js';

/** Spreading an array costs as much as a small constructor does. */
export function construct(type: Callable, args: unknown[]): unknown {
  if (args.length === 0) return new type();
  if (args.length === 1) return new type(args[0]);
  if (args.length === 2) return new type(args[0], args[1]);
  return new type(...args);
}

export function fromFactory(
  name: Name,
  factory: Factory,
  type: Callable,
  args: unknown[],
): unknown {
  const options = new InstanceFactoryOptions();
  options.name = name;
  options.type = type;
  options.parameters = args;
  const instance = callStrategy(factory, 'create', options);
  if (instance !== undefined && instance !== null) return instance;
  throw faultAt(currentFrame(), invalid(`its factory must return the instance, not ${instance}.`));
}
