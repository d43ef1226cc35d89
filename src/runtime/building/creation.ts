import type { Name } from '../../names.js';
import { invalid } from '../../planning/faults.js';
import { callStrategy, type Factory, InstanceFactoryOptions } from '../../registration/factory.js';
import type { Callable } from '../../values.js';
import { currentFrame } from '../model/askers.js';
import { faultAt } from '../model/frames.js';

/** Makes an object with the user's factory, for the interpreter and for compiled code alike. */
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
