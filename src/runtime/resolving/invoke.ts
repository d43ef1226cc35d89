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
import { type Callable, isFunction, isObject, type Members } from '../../values.js';
import { evaluateAll } from '../building/stages.js';
import { rememberName, tableOf } from '../compiling/tables.js';
import { warmCall } from '../compiling/warming.js';
import { applyMembers } from '../members.js';
import { askerOf, requireReady } from '../model/askers.js';
import type { Container } from '../model/container.js';
import { type Frame, faultAt, type Origin } from '../model/frames.js';
import { andThen } from '../model/pending.js';
import { state } from '../state.js';
import { evaluate } from './interpreter.js';

const valuesNow = (container: Container, sources: Source[], asker: Frame | undefined): unknown[] =>
  requireReady(evaluateAll(container, sources, asker, evaluate), asker);

/** Calls a function or class with its dependencies. With `wait`, the result may be a `Pending`. */
function call(
  container: Container,
  method: string,
  target: unknown,
  self: unknown,
  locals: Members | undefined,
  via: Origin | undefined,
  wait?: boolean,
): unknown {
  const table = tableOf(container);
  const direct = !(via || locals || state.current || table.traced);
  const hot = direct ? table.calls?.get(target as object) : undefined;
  let fn: Callable;
  let values: unknown;
  if (hot?.program?.run) {
    fn = hot.fn;
    values = hot.program.enter(container, hot.program.run);
  } else {
    const plan = planCall(container, method, target);
    fn = plan.fn;
    // An array may be edited between two calls.
    if (direct && isFunction(target)) warmCall(table, target, plan, evaluate);
    const sources = locals
      ? plan.args.map((source) => withLocals(settledIn(container, source), locals))
      : plan.args;
    values = evaluateAll(container, sources, askerOf(via), evaluate);
  }
  if (Array.isArray(values)) return fn.apply(self, values);
  return andThen(wait ? values : requireReady(values, via), (ready) =>
    fn.apply(self, ready as unknown[]),
  );
}

export function invoke(
  container: Container,
  target: unknown,
  options: InvokeOptions | undefined,
  via?: Origin,
  wait?: boolean,
): unknown {
  const method = wait ? 'invokeAsync' : 'invoke';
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
    wait,
  );
}

export function callPartial(
  container: Container,
  target: unknown,
  self: unknown,
  extra: unknown[],
  asker: Frame | undefined,
): unknown {
  const { fn, args } = planCall(container, 'partial', target);
  return fn.apply(self, valuesNow(container, withArguments(container, args, extra), asker));
}

/** The wiring of a registration. A value, or a name registered several times, has none. */
function wiringOf(container: Container, name: Name, asker: Frame | undefined): Plan | undefined {
  const found = findTarget(container, name);
  if (!isPresent(found)) throw faultAt(asker, notRegistered(container, ref(name)), name);
  const inner = undecorated(found);
  const type = !found.siblings && typeOf(container, inner);
  return type ? planOf(container, inner, type) : undefined;
}

function membersFor(container: Container, object: Members, name: unknown, asker?: Frame): Member[] {
  if (isName(name)) {
    const plan = wiringOf(container, name, asker);
    return plan ? membersOf(container, plan, object, []) : [];
  }
  const { strict } = container.options;
  return propertiesByName(container, object, (key) => strict && (object[key] ?? null) !== null);
}

/**
 * Fills an object by name, if every service for it is a singleton or a value that is known already.
 * Nothing has to be built then, so there is no need to ask first whether a property can be set.
 */
function fillFromConstants(container: Container, object: Members): boolean {
  const table = tableOf(container);
  if (state.current || strategyOf(container, 'transformer')) return false;
  const found: unknown[] = [];
  for (const key in object) {
    const hot = table.names[key];
    if (hot && !hot.program && (object[key] ?? null) === null) found.push(key, hot.value);
    else {
      const registration = find(container, key);
      if (!registration) continue;
      rememberName(table, registration);
      return false;
    }
  }
  for (let index = 0; index < found.length; index += 2) {
    const key = found[index] as string;
    try {
      object[key] = found[index + 1];
    } catch (error) {
      if (isFillable(object, key)) throw error;
    }
  }
  return true;
}

export function inject(container: Container, target: unknown, key: unknown, via?: Origin): void {
  const name = toName(key);
  if (isFunction(target) && name) {
    const asker = askerOf(via);
    target.apply(null, valuesNow(container, wiringOf(container, name, asker)?.args ?? [], asker));
  } else if (isFunction(target) || Array.isArray(target)) {
    call(container, 'inject', target, null, undefined, via);
  } else if (!isObject(target))
    throw badArgument('inject', 'a function, an array or an object', target);
  else if (name || via || !fillFromConstants(container, target)) {
    const asker = askerOf(via);
    const members = membersFor(container, target, name, asker);
    const sources = members.map((member) => member.source);
    applyMembers(target, members, valuesNow(container, sources, asker), () => [name as Name]);
  }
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
