/** Turns one plan into stages, each with the stage of the interpreter that could take over. */

import type { Name } from '../../names.js';
import { PLACEHOLDER } from '../../planning/arguments.js';
import { isUnfilled, type Plan, planOf } from '../../planning/plan.js';
import { sourceForProperty } from '../../planning/properties.js';
import type { Factory } from '../../registration/factory.js';
import { isMaker, type Registration } from '../../registration/records.js';
import { interceptorsOf } from '../../registration/settings.js';
import type { Ref } from '../../registration/sources.js';
import { signatureOf } from '../../signature/signature.js';
import { type Callable, isFunction, isPromise, type Members } from '../../values.js';
import { fromFactory } from '../building/creation.js';
import {
  CREATION,
  END,
  INIT,
  MEMBERS,
  needsView,
  RESULT,
  runStages,
  WIRING,
} from '../building/stages.js';
import { passOn } from '../lifecycle/claims.js';
import { isRemembered, own } from '../lifecycle/ownership.js';
import { applyMembers, callHook } from '../members.js';
import { currentFrame } from '../model/askers.js';
import type { Container } from '../model/container.js';
import { Frame, pathOf } from '../model/frames.js';
import { type Instance, makeReady, readCache } from '../model/instances.js';
import { all, awaited, Pending, whenSettled } from '../model/pending.js';
import type { Linker } from './link.js';
import type { Site } from './program.js';
import { createSite } from './program.js';
import type { Last, Run, Stage } from './steps.js';

const MAX_HEIGHT = 100;

const identity = ((value: unknown) => value) as Callable;

function afterDecorator(made: unknown, _: Container, inner: unknown): boolean {
  if (isPromise(made)) return true;
  passOn(inner, made);
  return false;
}

/**
 * Whether autowiring may have a property to fill. It errs towards yes, and the interpreter then
 * decides. Most properties hold an argument of the same name, or are named like no service.
 */
function mayFillProperties(plan: Plan): NonNullable<Stage['unusual']> {
  const given = signatureOf(plan.type)
    .parameters.filter((_, position) => (plan.args[position] ?? PLACEHOLDER) !== PLACEHOLDER)
    .map(({ name }) => name);
  const wired = plan.members.map(({ key, call }) => !call && key);
  return (made, container) => {
    for (const key in made as Members) {
      if (given.includes(key) && ((made as Members)[key] ?? null) !== null) continue;
      if (!wired.includes(key) && sourceForProperty(container, key)) return true;
    }
    return false;
  };
}

/** The plan of a registration that compiled code can build, if it is one. */
function compilablePlan(linker: Linker, registration: Registration): Plan | undefined {
  const { provider, lifetime } = registration;
  const { base } = linker.table;
  if (!isMaker(provider) || !isFunction(provider.type) || interceptorsOf(base, registration))
    return undefined;
  const plan = planOf(base, registration, provider.type);
  const { args, members } = plan;
  const isPlain = lifetime === 'scoped' ? !registration.hooks?.commit : !isRemembered(registration);
  const fits = args.length + members.length <= linker.budget;
  return isPlain && fits && !members.some(({ call }) => call?.hook) ? plan : undefined;
}

/** Such a build runs none of the user's code but a constructor, so nothing can come to wait for it. */
const isPlainNew = ({ lifetime, hooks }: Registration, plan: Plan): boolean =>
  lifetime === 'transient' &&
  !(hooks || plan.call || plan.factory || plan.members.length || plan.fillsProperties);

function sharedFrame(registration: Registration, parent: Frame | undefined): Frame {
  const frame = new Frame(undefined as never, registration, parent);
  frame.kind = 'shared';
  frame.doing = 'arguments';
  return frame;
}

/** The stages of a build, or `undefined` if the interpreter has to run it. */
export function linkBuild(
  linker: Linker,
  registration: Registration,
  parent: number,
): Stage | undefined {
  const { program, evaluate, path } = linker;
  const { provider, lifetime, hooks, name } = registration;
  if (path.includes(registration) || path.length >= MAX_HEIGHT) return undefined;
  const plan = compilablePlan(linker, registration);
  if (!plan && provider.kind !== 'ref') return undefined;

  const above = program.sites[parent] as Site;
  const scoped = lifetime === 'scoped' ? registration : above.scoped;
  const shared =
    plan && isPlainNew(registration, plan) && (above.shared || !parent)
      ? sharedFrame(registration, above.shared)
      : undefined;
  const site = program.sites.push(createSite(parent, registration, plan, scoped, shared)) - 1;
  program.height = Math.max(program.height, path.push(registration));
  program.builds.add(registration);

  /** Lets the interpreter finish this build, from `stage` on. */
  function resume(stage: number, input: unknown, value?: unknown, values?: unknown[]): unknown {
    const frame = program.leave(
      site,
      stage === CREATION ? 'arguments' : stage === WIRING ? 'members' : 'running',
    );
    frame.value = value;
    frame.values = values;
    frame.opened = stage > MEMBERS && stage < END;
    if (stage === WIRING) frame.members = plan?.members;
    return program.giveTo(parent, runStages(frame, evaluate, stage, input));
  }

  const constructLater: Run = (_, values) => {
    program.at = site;
    const made = new (plan as Plan).type(...(values as unknown[]));
    return program.framed === site ? resume(MEMBERS, made) : made;
  };

  /** Waits without a frame, if disposal will wait for each of the builds that this one does. */
  function waitCompiled(values: unknown[]): Pending | undefined {
    const container = program.container as Container;
    if (!program.sharedFrame(site)) return undefined;
    for (const value of values) {
      if (
        value instanceof Pending &&
        (!value.frame || (value.frame.container ?? container) !== container)
      )
        return undefined;
    }
    const pending = whenSettled(all(values) as Pending, (ready, failed) => {
      if (failed) throw ready;
      return program.enter(container, constructLater, ready);
    });
    pending.frame = shared;
    above.waits = true;
    return pending;
  }

  function linkCreation({ type, call, factory, args, fillsProperties }: Plan): Stage {
    const byFactory = (...values: unknown[]): unknown =>
      fromFactory(name, factory as Factory, type, values);
    const isAwaited = call && !factory;
    return {
      kind: 'stage',
      site,
      args: linker.linkAll(args, site),
      fn: factory ? (byFactory as Callable) : (call ?? type),
      isNew: !factory && !call,
      unusual: isAwaited
        ? registration.inner
          ? afterDecorator
          : isPromise
        : fillsProperties
          ? mayFillProperties(plan as Plan)
          : undefined,
      wait: (values) => waitCompiled(values) ?? resume(CREATION, all(values)),
      handOver: (made, values) =>
        resume(MEMBERS, isAwaited ? awaited(made) : made, undefined, values),
    };
  }

  const currentPath = (): Name[] => pathOf(currentFrame());

  /** A cycle, or a failure from here on, will need the object. */
  const note: Run = (container, made) => {
    (readCache(container, registration) as Instance).value = made;
  };

  function linkWiring({ members, call, factory }: Plan): Stage {
    const wire = (made: unknown, ...values: unknown[]): unknown => {
      applyMembers(made, members, values, currentPath);
      return made;
    };
    const onlyAssigns = !call && !factory && !members.some((each) => each.call || isUnfilled(each));
    const sources = members.map(({ source }) => source);
    return {
      kind: 'stage',
      site,
      args: linker.linkAll(sources, site, true),
      before: lifetime === 'scoped' ? note : undefined,
      fn: wire as Callable,
      assigns: onlyAssigns
        ? { keys: members.map(({ key }) => key), checked: !members[0]?.create }
        : undefined,
      wait: ([made, ...values]) => resume(WIRING, all(values), made),
      handOver: (made) => resume(INIT, undefined, made),
    };
  }

  function linkInit(hook: Name | Callable): Run {
    return (container, made) => {
      // A scoped service's hook may fail half way, and another's may need a view. Both take a frame.
      if (lifetime === 'scoped' || needsView(hook, program.holderAt(site)))
        return resume(INIT, undefined, made);
      const result = callHook(hook, made, container.host, undefined, currentPath);
      const isUsual = !isPromise(result) && program.framed !== site;
      return isUsual ? made : resume(RESULT, awaited(result), made);
    };
  }

  const cache: Last = (container, made, probe) => {
    program.at = parent;
    own(makeReady(readCache(container, registration) as Instance, made), undefined, probe);
    return made;
  };

  let first: Stage;
  if (plan) {
    first = linkCreation(plan);
    const last = plan.members.length ? linkWiring(plan) : first;
    if (last !== first) first.next = last;
    last.next = hooks?.init ? linkInit(hooks.init) : lifetime === 'scoped' ? cache : undefined;
  } else {
    const finish = (value: unknown): unknown => resume(END, value);
    const args = linker.linkAll([provider as Ref], site);
    first = {
      kind: 'stage',
      site,
      args,
      fn: identity,
      wait: ([value]) => finish(value),
      handOver: finish,
    };
  }
  path.pop();
  return first;
}
