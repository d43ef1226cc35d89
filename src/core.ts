/**
 * All that the other entries may use. It is built as one file that they all load, so a process has
 * one default resolver and one error class. The exports map keeps it out of users' reach.
 */

export {
  badArgument,
  cannotResolve,
  checkFunction,
  checkName,
  checkOptions,
  describe,
  type Fault,
  misuse,
} from './errors.js';
export * from './index.js';
export { default } from './index.js';
export {
  isName,
  MAX_SUGGESTIONS,
  type Name,
  printable,
  quote,
  RESOLVER_NAME,
  suggest,
} from './names.js';
export { componentsOf } from './planning/components.js';
export { homeOf, type Leaf, leavesOf, sourcesOf, targetsOf, typeOf } from './planning/edges.js';
export {
  CYCLE,
  captive,
  INCOMPLETE,
  MAX_DEPTH,
  notRegistered,
  TOO_DEEP,
} from './planning/faults.js';
export { outlivesScopes } from './planning/lifetimes.js';
export { positionsOf } from './planning/positions.js';
export { newRegistration } from './registration/naming-steps.js';
export {
  allOf,
  type Call,
  createRegistration,
  type HookName,
  LIFETIMES,
  type Lifetime,
  type Maker,
  type Registration,
  type Registry,
  type Slot,
  type Source,
  withValue,
} from './registration/records.js';
export { find, visibleNames, visibleRegistrations } from './registration/registry.js';
export { ref, structure, valueSource } from './registration/sources.js';
export { containerFor, install } from './resolver/install.js';
export { di } from './resolver/module.js';
export type { AnyResolver, Unchecked } from './resolver/types/common.js';
export { RECORD_KEY } from './signature/recorded.js';
export { methodSignature } from './signature/signature.js';
export {
  type Callable,
  isFunction,
  isObject,
  isPlainObject,
  isPromise,
  type Members,
  ownValue,
} from './values.js';
export { VERSION } from './version.js';
