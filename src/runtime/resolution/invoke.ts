/** Injection into functions and objects that are not registered. */

import { badArgument } from '../../errors.js';
import { isName, type Name, toName } from '../../names.js';
import { withArguments } from '../../planning/arguments.js';
import { type InvokeOptions, planCall, withLocals } from '../../planning/calls.js';
import { leavesOf, namesIn, settledIn, typeOf } from '../../planning/edges.js';
import { notRegistered } from '../../planning/faults.js';
import { type Member, type Plan, planOf } from '../../planning/plan.js';
import { isFillable, membersOf, propertiesByName } from '../../planning/properties.js';
import { undecorated } from '../../registration/decorators.js';
import type { Source } from '../../registration/records.js';
import { contains, find, findTarget, isPresent } from '../../registration/registry.js';
import { strategyOf } from '../../registration/settings.js';
import { ref } from '../../registration/sources.js';
import { type Callable, isFunction, isObject, type Members, noop } from '../../values.js';
import { hotCallOf, rememberName, tableOf, warmCall } from '../compiler/cache.js';
import type { Container } from '../container.js';
import { andThen } from '../pending.js';
import type { Asker } from './build.js';
import { askerOf, isOutsideCall, requireReady } from './caller.js';
import { evaluateAll, interpreter } from './interpreter.js';
import { applyMembers } from './members.js';
import { faultAt } from './path.js';

const valuesNow = (container: Container, sources: Source[], asker: Asker | undefined): unknown[] =>
  requireReady(evaluateAll(container, sources, asker), asker);

/** Calls a function or class with its dependencies. With `mayWait`, the result may be a `Pending`. */
function call(
  container: Container,
  method: string,
  target: unknown,
  self: unknown,
  locals: Members | undefined,
  via: Asker | undefined,
  mayWait?: boolean,
): unknown {
  const table = tableOf(container);
  const isPlainCall = isOutsideCall(via) && !locals && !table.isTraced;
  const hot = isPlainCall ? hotCallOf(table, target as object) : undefined;
  let fn: Callable;
  let values: unknown;
  if (hot?.program) {
    fn = hot.fn;
    values = hot.program.run(container);
  } else {
    const plan = planCall(container, method, target);
    fn = plan.fn;
    // Only a function is compiled, since a `[...dependencies, function]` array may be edited between two calls.
    if (isPlainCall && isFunction(target)) warmCall(table, target, plan, interpreter);
    const sources = locals
      ? plan.args.map((source) => withLocals(container, source, locals))
      : plan.args;
    values = evaluateAll(container, sources, askerOf(via));
  }
  if (Array.isArray(values)) return fn.apply(self, values);
  return andThen(mayWait ? values : requireReady(values, via), (ready) =>
    fn.apply(self, ready as unknown[]),
  );
}

/** The services of a unit of work, or a `Pending` of them. A list that is used often is compiled into one program. */
export function obtainNames(container: Container, names: readonly Name[]): unknown {
  const table = tableOf(container);
  const isPlainCall = isOutsideCall(undefined) && !table.isTraced;
  const program = isPlainCall ? hotCallOf(table, names)?.program : undefined;
  if (program) return program.runAwaited(container);
  const args = names.map((name) => ref(name));
  if (isPlainCall) warmCall(table, names, { fn: noop as Callable, args }, interpreter);
  return evaluateAll(container, args, askerOf(undefined));
}

export function invoke(
  container: Container,
  target: unknown,
  options: InvokeOptions | undefined,
  via?: Asker,
  mayWait?: boolean,
): unknown {
  const method = mayWait ? 'invokeAsync' : 'invoke';
  if (options !== undefined && !(isObject(options ?? {}) && isObject(options?.locals ?? {}))) {
    throw badArgument(method, 'options of the form { thisArg, locals }', options);
  }
  return call(
    container,
    method,
    target,
    options?.thisArg,
    options?.locals as Members | undefined,
    via,
    mayWait,
  );
}

export function callPartial(
  container: Container,
  target: unknown,
  self: unknown,
  extra: unknown[],
  asker: Asker | undefined,
): unknown {
  const { fn, args } = planCall(container, 'partial', target);
  return fn.apply(self, valuesNow(container, withArguments(container, args, extra), asker));
}

/** The plan of a registration. A value, or a name that is registered several times, has none. */
function wiringOf(container: Container, name: Name, asker: Asker | undefined): Plan | undefined {
  const found = findTarget(container, name);
  if (!isPresent(found)) throw faultAt(asker, notRegistered(container, ref(name)), name);
  const inner = undecorated(found);
  const type = !found.siblings && typeOf(container, inner);
  return type ? planOf(container, inner, type) : undefined;
}

function membersFor(container: Container, object: Members, name: unknown, asker?: Asker): Member[] {
  if (isName(name)) {
    const plan = wiringOf(container, name, asker);
    return plan ? membersOf(container, plan, object, []) : [];
  }
  const { strict } = container.options;
  return propertiesByName(container, object, (key) => strict && (object[key] ?? null) !== null);
}

/**
 * The fast path of `inject()`: the values to set, if each is a ready singleton or a value and its property is empty.
 */
function constantsFor(
  container: Container,
  object: Members,
): [key: string, value: unknown][] | undefined {
  if (strategyOf(container, 'transformer')) return undefined;
  const table = tableOf(container);
  const constants: [string, unknown][] = [];
  for (const key in object) {
    const hot = table.names[key];
    const isReady = hot && !hot.program && (object[key] ?? null) === null;
    const found = isReady ? undefined : find(container, key);
    if (isReady) constants.push([key, hot.value]);
    if (!found) continue;
    rememberName(table, found);
    return undefined;
  }
  return constants;
}

/**
 * Tries each assignment instead of asking first whether the property is writable, which is slow. No service is built in
 * vain.
 */
function fill(object: Members, constants: [key: string, value: unknown][]): void {
  for (const [key, value] of constants) {
    try {
      object[key] = value;
    } catch (error) {
      if (isFillable(object, key)) throw error;
    }
  }
}

function injectObject(
  container: Container,
  object: Members,
  name: Name | undefined,
  via: Asker | undefined,
): void {
  const constants = !name && isOutsideCall(via) && constantsFor(container, object);
  if (constants) {
    fill(object, constants);
    return;
  }
  const asker = askerOf(via);
  const members = membersFor(container, object, name, asker);
  const sources = members.map((member) => member.source);
  applyMembers(object, members, valuesNow(container, sources, asker), () => [name as Name]);
}

export function inject(container: Container, target: unknown, key: unknown, via?: Asker): void {
  const name = toName(key);
  if (isFunction(target) && name) {
    const asker = askerOf(via);
    target.apply(null, valuesNow(container, wiringOf(container, name, asker)?.args ?? [], asker));
  } else if (isFunction(target) || Array.isArray(target)) {
    call(container, 'inject', target, null, undefined, via);
  } else if (isObject(target)) injectObject(container, target, name, via);
  else throw badArgument('inject', 'a function, an array or an object', target);
}

const argumentsIn = (container: Container, method: string, target: unknown): Source[] =>
  planCall(container, method, target).args.map((source) => settledIn(container, source));

export const dependenciesOf = (container: Container, target: unknown): Name[] =>
  namesIn(argumentsIn(container, 'dependenciesOf', target));

export const canInvoke = (container: Container, target: unknown): boolean =>
  argumentsIn(container, 'canInvoke', target)
    .flatMap(leavesOf)
    .every((leaf) =>
      leaf.kind === 'ref'
        ? leaf.absent === 'undefined' || contains(container, leaf.name)
        : leaf.kind !== 'fault',
    );
