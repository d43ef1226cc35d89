/**
 * Finds calls of `resolve` that must throw, because the service is async and cannot have been built
 * yet.
 */

import { addTo, allOf, cannotResolve, find, type Name, NOT_READY } from '../../../core.js';
import { eagerLinks, type Service, wiringOf } from '../../../inspect/wiring.js';
import { lazily, memoized } from '../../source/collections.js';
import { runOrder } from '../../source/loading.js';
import { type Finding, findingAt } from '../findings.js';
import { mayBeCaught } from '../survey/catching.js';
import { bodyOf } from '../survey/functions.js';
import { comesAfter } from '../survey/running.js';
import type { Call } from '../survey/uses.js';
import type { Change } from './history.js';
import type { Model } from './model.js';
import type { Program } from './program.js';

const SYNC = /^(resolve|tryResolve)$/;
const STARTS = /^(start|runApp|profile)$/;
const BUILDS_BY_NAME = /^(resolveAsync|useService)$/;
const BUILDS_ANYTHING = /^(invokeAsync|resolveTaggedAsync)$/;

/**
 * Whether a `replace` may happen after `call`, which then still gets the old registration. That is
 * so if the call is further up, or belongs to another entry point.
 */
function mayComeAfter({ method, place, at }: Change, call: Call): boolean {
  const isLoaded = (): boolean =>
    runOrder(call.at.scope.file, () => false).some(({ program }) => program === place);
  const isElsewhere = !!place && place !== bodyOf(call.at.scope) && !isLoaded();
  return method === 'replace' && (isElsewhere || comesAfter(at, call.at));
}

class Builders {
  readonly #program: Program;
  readonly #calls: Call[];
  readonly #needs = new Map<Name, Name[]>();
  readonly #eager: Name[] = [];
  readonly #inUnits: Name[] = [];
  /** The services whose dependencies are not all known. */
  readonly #vague = new Set<Name>();

  constructor(program: Program, calls: Call[]) {
    this.#program = program;
    this.#calls = calls;
    for (const model of program.models) {
      for (const name of model.unknown) this.#vague.add(name);
      for (const { registration, links } of model.services()) {
        const { name, eager } = registration;
        if (eager) this.#eager.push(name);
        if (model.lacksEdges || model.replaysOf(name).some(({ doubts }) => doubts.length))
          this.#vague.add(name);
        for (const { leaf, to } of links) {
          addTo(this.#needs, name, to.registration.name);
          if (leaf.kind === 'unit') this.#inUnits.push(to.registration.name);
        }
      }
      for (const name of program.below(model).names)
        if (name && !model.has(name)) this.#vague.add(name);
    }
  }

  /** The names that a call causes to be built. `undefined` stands for any name. */
  readonly #namesFor = memoized(({ method, args, at }: Call): (Name | undefined)[] => {
    if (STARTS.test(method))
      return [...this.#eager, ...this.#program.models.flatMap(({ unknown }) => [...unknown])];
    if (BUILDS_ANYTHING.test(method)) return [undefined];
    // A `resolve` that throws still starts building the async service.
    const builds =
      BUILDS_BY_NAME.test(method) || (SYNC.test(method) && mayBeCaught(at, this.#program.survey));
    return builds ? [this.#program.names.at(args[0])] : [];
  });

  /** Returns a function that tells whether a service may have been built before `lookup` runs. */
  builtBefore(lookup: Call): (name: Name) => boolean {
    // In a loop, a call further down may have come before.
    const earlier = this.#calls.filter(({ at }) => lookup.at.branch || !comesAfter(at, lookup.at));
    const built = new Set([...this.#inUnits, ...earlier.flatMap(this.#namesFor)]);
    for (const name of built) {
      if (!name || this.#vague.has(name)) return () => true;
      for (const need of this.#needs.get(name) ?? []) built.add(need);
    }
    return this.#program.losses.length ? () => true : (name) => built.has(name);
  }
}

/**
 * The dependency path from `start` to an async service, using only services that are `isPassable`.
 */
function pathToAsync(
  model: Model,
  start: Service,
  isPassable: (service: Service) => boolean,
): Name[] | undefined {
  const paths = new Map(isPassable(start) ? [[start, [start.registration.name]]] : []);
  for (const [service, path] of paths) {
    if (model.replaysOf(service.registration.name).some(({ isAsync }) => isAsync)) return path;
    for (const { to } of eagerLinks(service))
      if (!paths.has(to) && isPassable(to)) paths.set(to, [...path, to.registration.name]);
  }
  return undefined;
}

export function waitingFindings(program: Program): Finding[] {
  const { calls } = program;
  const hasAsync = program.models.some(({ replays }) =>
    [...replays.values()].flat().some(({ isAsync }) => isAsync),
  );
  // An interceptor could return something synchronous in place of an async service.
  if (!hasAsync || calls.some(({ method }) => method === 'intercept')) return [];
  const builders = lazily(() => new Builders(program, calls));

  return calls.flatMap((call) => {
    const name = SYNC.test(call.method) && program.names.at(call.args[0]);
    const { models = [], mayBeBelow } = (name && program.candidatesFor(call.receiver)) || {};
    const [model, other] = models.filter((each) => name && each.has(name));
    const container = model && !other && model.registry;
    const registration = name && container && find(container, name);
    if (!registration) return [];
    const [start] = wiringOf(container, allOf(registration));
    const below = program.below(model);
    const isBuilt = lazily(() => builders().builtBefore(call));
    const path = pathToAsync(model, start as Service, ({ registration: { name, lifetime } }) => {
      const isHidden = mayBeBelow && (below.isOpen || below.names.has(name));
      const mayComeLater = model.replaysOf(name).some(({ change }) => mayComeAfter(change, call));
      return !isHidden && !mayComeLater && (lifetime === 'transient' || !isBuilt()(name));
    });
    if (!path || mayBeCaught(call.at, program.survey)) return [];
    return findingAt(call.at, 'sync-resolve', cannotResolve(NOT_READY, path).message);
  });
}
