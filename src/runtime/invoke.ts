/** Injection into functions and objects that are not registered. */

import { badArgument } from '../errors.js';
import { isName, type Name, toName } from '../names.js';
import { withArguments } from '../planning/arguments.js';
import { type InvokeOptions, planCall, withLocals } from '../planning/calls.js';
import { leavesOf, namesIn, settledIn, typeOf } from '../planning/edges.js';
import { notRegistered } from '../planning/faults.js';
import { type Member, type Plan, planOf } from '../planning/plan.js';
import { membersOf, propertiesByName } from '../planning/properties.js';
import { undecorated } from '../registration/decorators.js';
import type { Source } from '../registration/records.js';
import { contains, findTarget, isPresent } from '../registration/registry.js';
import { ref } from '../registration/sources.js';
import { isFunction, isObject, type Members } from '../values.js';
import { requireReady } from './building/askers.js';
import { type Frame, faultAt } from './building/frames.js';
import { evaluate } from './building/interpreter.js';
import { applyMembers } from './building/members.js';
import { evaluateAll } from './building/stages.js';
import type { Container } from './container.js';

import { andThen, toPromise } from './waiting/pending.js';

const valuesNow = (container: Container, sources: Source[], asker: Frame | undefined): unknown[] =>
  requireReady(evaluateAll(container, sources, asker, evaluate), asker);

/** With `wait`, the result is a promise if any dependency is not ready. */
export function invoke(
  container: Container,
  target: unknown,
  options: InvokeOptions | undefined,
  asker: Frame | undefined,
  wait?: boolean,
): unknown {
  const method = wait ? 'invokeAsync' : 'invoke';
  const { fn, args } = planCall(container, method, target);
  if (!isObject(options ?? {}) || !isObject(options?.locals ?? {})) {
    throw badArgument(method, 'options of the form { thisArg, locals }', options);
  }
  const locals = options?.locals as Members | undefined;
  const sources = locals
    ? args.map((source) => withLocals(settledIn(container, source), locals))
    : args;
  const values = evaluateAll(container, sources, asker, evaluate);
  return toPromise(
    andThen(wait ? values : requireReady(values, asker), (ready) =>
      fn.apply(options?.thisArg, ready as unknown[]),
    ),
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

export function inject(container: Container, target: unknown, key: unknown, asker?: Frame): void {
  const name = toName(key);
  if (isFunction(target) && isName(name)) {
    target.apply(null, valuesNow(container, wiringOf(container, name, asker)?.args ?? [], asker));
  } else if (isFunction(target) || Array.isArray(target)) {
    const { fn, args } = planCall(container, 'inject', target);
    fn.apply(null, valuesNow(container, args, asker));
  } else if (isObject(target)) {
    const members = membersFor(container, target, name, asker);
    const sources = members.map((member) => member.source);
    applyMembers(target, members, valuesNow(container, sources, asker), () => [name as Name]);
  } else throw badArgument('inject', 'a function, an array or an object', target);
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
