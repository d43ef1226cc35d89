/** Injection into functions and objects that are not registered. */

import { badArgument } from '../errors.js';
import { isName, type Name } from '../names.js';
import { withArguments } from '../planning/arguments.js';
import { type InvokeOptions, planCall, withLocals } from '../planning/calls.js';
import { leavesOf, namesIn, typeOf } from '../planning/edges.js';
import { notRegistered } from '../planning/faults.js';
import { type Member, type Plan, planOf } from '../planning/plan.js';
import { membersOf, propertiesByName } from '../planning/properties.js';
import type { Source } from '../registration/records.js';
import { contains, findTarget, isPresent } from '../registration/registry.js';
import { ref } from '../registration/sources.js';
import { isFunction, isObject, type Members } from '../values.js';
import { faultAt, now } from './building/frames.js';
import { evaluate } from './building/interpreter.js';
import { applyMembers } from './building/members.js';
import { evaluateAll } from './building/stages.js';
import type { Frame, Scope } from './model.js';
import { andThen, toPromise } from './waiting/pending.js';

const valuesNow = (scope: Scope, sources: Source[], asker: Frame | undefined): unknown[] =>
  now(evaluateAll(scope, sources, asker, evaluate), asker);

/** With `wait`, the result is a promise if any dependency is not ready. */
export function invoke(
  scope: Scope,
  target: unknown,
  options: InvokeOptions | undefined,
  asker: Frame | undefined,
  wait?: boolean,
): unknown {
  const method = wait ? 'invokeAsync' : 'invoke';
  const { fn, args } = planCall(scope, method, target);
  if (!isObject(options ?? {}) || !isObject(options?.locals ?? {})) {
    throw badArgument(method, 'options of the form { thisArg, locals }', options);
  }
  const locals = options?.locals as Members | undefined;
  const sources = locals ? args.map((source) => withLocals(source, locals)) : args;
  const values = evaluateAll(scope, sources, asker, evaluate);
  return toPromise(
    andThen(wait ? values : now(values, asker), (ready) =>
      fn.apply(options?.thisArg, ready as unknown[]),
    ),
  );
}

export function callPartial(
  scope: Scope,
  target: unknown,
  self: unknown,
  extra: unknown[],
  asker: Frame | undefined,
): unknown {
  const { fn, args } = planCall(scope, 'partial', target);
  return fn.apply(self, valuesNow(scope, withArguments(scope, args, extra), asker));
}

/** The wiring of a registration. A value, or a name registered several times, has none. */
function wiringOf(scope: Scope, name: Name, asker: Frame | undefined): Plan | undefined {
  const found = findTarget(scope, name);
  if (!isPresent(found)) throw faultAt(asker, notRegistered(scope, ref(name)), name);
  const type = !found.siblings && typeOf(scope, found);
  return type ? planOf(scope, found, type) : undefined;
}

function membersFor(scope: Scope, object: Members, name: unknown, asker?: Frame): Member[] {
  if (isName(name)) {
    const plan = wiringOf(scope, name, asker);
    return plan ? membersOf(scope, plan, object, []) : [];
  }
  const { strict } = scope.family;
  return propertiesByName(scope, object, (key) => strict && (object[key] ?? null) !== null);
}

export function inject(scope: Scope, target: unknown, name: unknown, asker?: Frame): void {
  if (isFunction(target) && isName(name)) {
    target.apply(null, valuesNow(scope, wiringOf(scope, name, asker)?.args ?? [], asker));
  } else if (isFunction(target) || Array.isArray(target)) {
    const { fn, args } = planCall(scope, 'inject', target);
    fn.apply(null, valuesNow(scope, args, asker));
  } else if (isObject(target)) {
    const members = membersFor(scope, target, name, asker);
    const sources = members.map((member) => member.source);
    applyMembers(target, members, valuesNow(scope, sources, asker), () => [name as Name]);
  } else throw badArgument('inject', 'a function, an array or an object', target);
}

export const dependenciesOf = (scope: Scope, target: unknown): Name[] =>
  namesIn(planCall(scope, 'dependenciesOf', target).args);

export const canInvoke = (scope: Scope, target: unknown): boolean =>
  planCall(scope, 'canInvoke', target)
    .args.flatMap(leavesOf)
    .every((leaf) =>
      leaf.kind === 'ref'
        ? leaf.absent === 'undefined' || contains(scope, leaf.name)
        : leaf.kind !== 'fault',
    );
