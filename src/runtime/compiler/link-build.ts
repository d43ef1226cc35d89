/** Turns one plan into steps. Each step knows the stage at which the interpreter can take the build over. */

import type { Name } from '../../names.js';
import { PLACEHOLDER } from '../../planning/arguments.js';
import { isUnfilled, type Plan, planOf } from '../../planning/plan.js';
import { sourceForProperty } from '../../planning/properties.js';
import { isMaker, type Registration } from '../../registration/records.js';
import { interceptorsOf } from '../../registration/settings.js';
import type { Ref } from '../../registration/sources.js';
import { signatureOf } from '../../signature/signature.js';
import { type Callable, isFunction, isPromise, type Members } from '../../values.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { shareClaim } from '../lifecycle/claims.js';
import { isRemembered, own } from '../lifecycle/ownership.js';
import { all, awaited, Pending } from '../pending.js';
import type { Build, Phase } from '../resolution/build.js';
import { runningAsker } from '../resolution/caller.js';
import { applyMembers, callHook } from '../resolution/members.js';
import { pathOf } from '../resolution/path.js';
import { fromFactory, needsView, type Stage } from '../resolution/stages.js';
import type { Linker } from './link.js';
import type { Last, Run, UserStep } from './steps.js';
import type { NextStage } from './waiting-run.js';

const MAX_HEIGHT = 100;

const identity = ((value: unknown) => value) as Callable;

function afterDecorator(made: unknown, _: Container, inner: unknown): boolean {
  if (isPromise(made)) return true;
  shareClaim(inner, made);
  return false;
}

/**
 * A quick check of whether autowiring may have a property to fill. If in doubt it says yes, and the interpreter
 * decides. Most properties hold the argument of the same name, or are not named like any service.
 */
function mayFillProperties(plan: Plan): NonNullable<UserStep['unusual']> {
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

/** The plan of a registration, or `undefined` if compiled code cannot build that service. */
function compilablePlan(linker: Linker, registration: Registration): Plan | undefined {
  const { provider, lifetime } = registration;
  const { base } = linker.table;
  if (!isMaker(provider) || !isFunction(provider.type) || interceptorsOf(base, registration))
    return undefined;
  const plan = planOf(base, registration, provider.type);
  const { args, members } = plan;
  const isPlain = lifetime === 'scoped' || !isRemembered(registration);
  const fits = linker.hasRoomFor(args.length + members.length);
  return isPlain && fits && !members.some(({ call }) => call?.hook) ? plan : undefined;
}

const runningPath = (): Name[] => pathOf(runningAsker());

/** Links the steps of one site. */
class SiteLinker {
  readonly #linker: Linker;
  readonly #registration: Registration;
  readonly #parent: number;
  readonly #site: number;

  constructor(linker: Linker, registration: Registration, plan: Plan | undefined, parent: number) {
    this.#linker = linker;
    this.#registration = registration;
    this.#parent = parent;
    this.#site = linker.program.addSite(parent, registration, plan, linker.path.length);
  }

  /** Takes the site out of the compiled run, and returns its `Build`. `made` has the object, if that exists already. */
  #leave(phase: Phase, made?: [object: unknown]): Build {
    const build = this.#linker.program.leave(this.#site, phase);
    build.gotObject(made?.[0], made !== undefined);
    return build;
  }

  /** Lets the interpreter finish the build, and gives that result to the site above. */
  #resume(build: Build, stage: Stage, input: unknown): unknown {
    const { program } = this.#linker;
    return program.giveTo(this.#parent, program.interpreter.resume(build, stage, input));
  }

  /** Waits for the site's pending arguments: in a `WaitingRun` if possible, and otherwise in the interpreter. */
  #wait(next: NextStage, input: Pending): unknown {
    const { program } = this.#linker;
    return program.canWaitAt(this.#site)
      ? program.waitAt(this.#site, next, input)
      : this.#resume(this.#leave('arguments'), next, input);
  }

  alias(target: Ref): UserStep {
    const args = this.#linker.linkAll([target], this.#site);
    return {
      kind: 'user',
      site: this.#site,
      args,
      fn: identity,
      wait: ([value]) => this.#wait('end', value as Pending),
      handOver: (value) => this.#resume(this.#leave('running'), 'end', value),
    };
  }

  build(plan: Plan): UserStep {
    const { hooks, lifetime } = this.#registration;
    const creation = this.#creation(plan);
    const wiring = plan.members.length ? this.#wiring(plan) : undefined;
    const caching = lifetime === 'scoped' ? this.#caching() : undefined;
    const last = hooks?.init ? this.#init(hooks.init) : caching;
    return { ...creation, next: wiring ? { ...wiring, next: last } : last };
  }

  #creation(plan: Plan): UserStep {
    const { type, call, factory, args, fillsProperties } = plan;
    const { name, inner } = this.#registration;
    const { program } = this.#linker;
    const byFactory =
      factory && ((...values: unknown[]): unknown => fromFactory(name, factory, type, values));
    const isAwaited = call && !factory;
    let unusual: UserStep['unusual'];
    if (isAwaited) unusual = inner ? afterDecorator : isPromise;
    else if (fillsProperties) unusual = mayFillProperties(plan);
    return {
      kind: 'user',
      site: this.#site,
      args: this.#linker.linkAll(args, this.#site),
      fn: (byFactory as Callable | undefined) ?? call ?? type,
      isNew: !factory && !call,
      unusual,
      wait: (values) => this.#wait('creation', all(values) as Pending),
      handOver: (made, values) => {
        const input = isAwaited ? awaited(made) : made;
        if (input instanceof Pending && program.canWaitAt(this.#site))
          return program.waitAt(this.#site, 'members', input);
        const build = this.#leave('running');
        build.gotArguments(values);
        return this.#resume(build, 'members', input);
      },
    };
  }

  #instanceIn(container: Container): Instance {
    return container.readCache(this.#registration) as Instance;
  }

  #wiring({ members, call, factory }: Plan): UserStep {
    const wire = (made: unknown, ...values: unknown[]): unknown => {
      applyMembers(made, members, values, runningPath);
      return made;
    };
    // From here on, a cycle has to be able to inject the object, and a failure has to dispose it.
    const keep: Run = (container, made) => this.#instanceIn(container).noteUnfinished(made);
    const onlyAssigns = !call && !factory && !members.some((each) => each.call || isUnfilled(each));
    return {
      kind: 'user',
      site: this.#site,
      args: this.#linker.linkAll(
        members.map(({ source }) => source),
        this.#site,
        true,
      ),
      before: this.#registration.lifetime === 'scoped' ? keep : undefined,
      fn: wire as Callable,
      assigns: onlyAssigns
        ? { keys: members.map(({ key }) => key), checked: !members[0]?.create }
        : undefined,
      wait: ([made, ...values]) => {
        const build = this.#leave('members', [made]);
        build.collectMembers(members);
        return this.#resume(build, 'wiring', all(values));
      },
      handOver: (made) => this.#resume(this.#leave('running', [made]), 'init', undefined),
    };
  }

  #init(hook: Name | Callable): Run {
    const { program } = this.#linker;
    const site = this.#site;
    const isScoped = this.#registration.lifetime === 'scoped';
    return (container, made) => {
      // Both cases need a `Build`: a scoped object has to be disposed if its hook fails, and a view has to refer to a
      // build.
      if (isScoped || needsView(hook, program.dependentAt(site)))
        return this.#resume(this.#leave('running', [made]), 'init', undefined);
      const result = callHook(hook, made, container.host, undefined, runningPath);
      if (!isPromise(result) && program.built !== site) return made;
      const input = awaited(result);
      return this.#resume(this.#leave('running', [made]), 'result', input);
    };
  }

  #caching(): Last {
    const { program } = this.#linker;
    return (container, made, probe) => {
      program.moveTo(this.#parent);
      own(this.#instanceIn(container).makeReady(made), undefined, probe);
      return made;
    };
  }
}

/** The steps of a build, or `undefined` if the interpreter has to run it. */
export function linkBuild(
  linker: Linker,
  registration: Registration,
  parent: number,
): UserStep | undefined {
  const { path } = linker;
  const { provider } = registration;
  if (path.includes(registration) || path.length >= MAX_HEIGHT) return undefined;
  const plan = compilablePlan(linker, registration);
  if (!plan && provider.kind !== 'ref') return undefined;
  path.push(registration);
  const site = new SiteLinker(linker, registration, plan, parent);
  const step = plan ? site.build(plan) : site.alias(provider as Ref);
  path.pop();
  return step;
}
