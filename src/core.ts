/**
 * All that the other entries may use. It is built as one file that they all load, so a process has
 * one default resolver and one error class.
 *
 * The exports map has it as `fluent-di/internal-core/core`, because `require('fluent-di')` loads it by that path.
 * Users can therefore import it too, but it is no public API: it has no types, and any release may change it.
 */

export {
  badArgument,
  cannotResolve,
  checkFunction,
  checkName,
  checkOptions,
  describe,
  describeError,
  type Fault,
  misuse,
} from './errors.js';
export * from './index.js';
export { default } from './index.js';
export {
  CONSUMER_NAME,
  isName,
  labelOf,
  listNames,
  MAX_SUGGESTIONS,
  type Name,
  printable,
  quote,
  RESOLVER_NAME,
  SERVICES_NAME,
  suggest,
} from './names.js';
export { GAP, PLACEHOLDER } from './planning/arguments.js';
export { componentsOf } from './planning/components.js';
export {
  homeOf,
  isDeferred,
  type Leaf,
  leavesOf,
  sourcesOf,
  targetsOf,
  typeOf,
} from './planning/edges.js';
export {
  CACHED_CONSUMER,
  captive,
  cycle,
  INCOMPLETE,
  MAX_DEPTH,
  NOT_READY,
  notRegistered,
  ONLY_IN_CHILD,
  TOO_DEEP,
} from './planning/faults.js';
export { outlivesScopes } from './planning/lifetimes.js';
export { planOf } from './planning/plan.js';
export { positionsOf } from './planning/positions.js';
export { changedAll } from './registration/clock.js';
export { moveTo } from './registration/cursor.js';
export { innerOf, innerSource, namesOf, undecorated } from './registration/decorators.js';
export { itemSource } from './registration/lists.js';
export { newRegistration } from './registration/naming-steps.js';
export {
  allOf,
  type Call,
  type HookName,
  LIFETIMES,
  type Lifetime,
  type Maker,
  Registration,
  type Registry,
  type Slot,
  type Source,
  withValue,
} from './registration/records.js';
export {
  add,
  find,
  fromEachLevel,
  ownRegistrations,
  remove,
  visibleNames,
  visibleRegistrations,
} from './registration/registry.js';
export { ref, structure, valueSource } from './registration/sources.js';
export { indexTags } from './registration/tags.js';
export {
  containerFor,
  fullResolver,
  install,
  isCalledFromInside,
  originalOf,
} from './resolver/install.js';
export { di } from './resolver/module.js';
export type { AnyResolver, Deadline, Signal, Unchecked } from './resolver/types/common.js';
export type { Key, KeyOf } from './resolver/types/names.js';
export type { KnownName, Lookup } from './resolver/types/services.js';
export type { NoInference } from './resolver/types/typed.js';
export { adviceForSingleton, COMMIT_NOT_SCOPED, commitInSingleton, needsCommit } from './rules.js';
export type { Container } from './runtime/container.js';
export type { Instance } from './runtime/instance.js';
export { awaitedIn, recordFailure } from './runtime/lifecycle/in-flight.js';
export { ownExisting, ownershipOf } from './runtime/lifecycle/ownership.js';
export { timeoutIn } from './runtime/lifecycle/timeouts.js';
export { notify } from './runtime/lifecycle/turns.js';
export { giveUp, Limit } from './runtime/lifecycle/waiting.js';
export { type Asker, Build } from './runtime/resolution/build.js';
export { type Profiler, state } from './runtime/state.js';
export { type Parameter, readHead } from './signature/parse.js';
export { RECORD_KEY } from './signature/recorded.js';
export {
  injectionList,
  methodSignature,
  parentOf,
  type Signature,
  signatureOf,
  signatureOwner,
} from './signature/signature.js';
export { type Next, skipGroup } from './signature/tokens.js';
export {
  addTo,
  type Callable,
  isFunction,
  isObject,
  isPlainObject,
  isPromise,
  type Members,
  messageOf,
  ownValue,
  peek,
} from './values.js';
export { VERSION } from './version.js';
