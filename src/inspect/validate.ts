import {
  type AnyResolver,
  adviceForSingleton,
  CACHED_CONSUMER,
  COMMIT_NOT_SCOPED,
  CONSUMER_NAME,
  cannotResolve,
  captive,
  commitInSingleton,
  containerFor,
  cycle,
  type ErrorCode,
  type Fault,
  fullResolver,
  INCOMPLETE,
  MAX_DEPTH,
  MAX_SUGGESTIONS,
  type Name,
  namesOf,
  needsCommit,
  notRegistered,
  originalOf,
  outlivesScopes,
  positionsOf,
  quote,
  type Registry,
  ref,
  SERVICES_NAME,
  TOO_DEEP,
  visibleNames,
} from '../core.js';
import { anyCyclesOf, cyclesOf, inBuildOrder } from './cycles.js';
import { type Traced, withoutRepeats } from './findings.js';
import { eagerLinks, isLoose, knownCalls, type Link, type Service, wiringOf } from './wiring.js';

/** A fault in the wiring, as resolving would report it. */
export interface Problem {
  code: ErrorCode;
  /** The names from the service that has the fault to its cause. */
  path: Name[];
  message: string;
}

const nameOf = ({ registration }: Service): Name => registration.name;

const isTransient = ({ registration }: Service): boolean => registration.lifetime === 'transient';

const isSupplied = ({ registration }: Service): boolean =>
  registration.provider.kind === 'supplied';

type Found = Traced<Problem>;

/**
 * Makes a problem whose path is `services`. `missing` is the unregistered name, if any, that the
 * last service asks for.
 */
function problem(fault: Fault, services: Service[], ...missing: Name[]): Found {
  const path = [...namesOf(services.map(({ registration }) => registration)), ...missing];
  return {
    finding: { code: fault.code, path, message: cannotResolve(fault, path).message },
    trails: [[...services, ...missing]],
  };
}

/** The services from `start` on, for as long as `next` leads further. */
function trail(start: Service, next: Map<Service, Service | undefined>): Service[] {
  const services: Service[] = [];
  for (let at: Service | undefined = start; at; at = next.get(at)) services.push(at);
  return services;
}

const lastNameOf = (services: Service[]): Name => nameOf(services.at(-1) as Service);

function* looseEnds(services: Service[], asked: Registry): Iterable<Found> {
  let suggestions = MAX_SUGGESTIONS;
  for (const service of services) {
    const { home, registration, loose } = service;
    if (registration.provider.kind === 'empty') yield problem(INCOMPLETE, [service]);
    const reported = new Set<Name>();
    for (const { leaf } of loose) {
      if (leaf.kind === 'fault' && !reported.has(leaf.reason)) {
        reported.add(leaf.reason);
        yield problem(leaf, [service]);
      } else if ('name' in leaf && !reported.has(leaf.name)) {
        reported.add(leaf.name);
        const known = suggestions-- > 0 ? visibleNames(home) : [];
        const fault = notRegistered(
          home,
          leaf.kind === 'ref' ? leaf : ref(leaf.name),
          { by: registration, asked },
          known,
        );
        yield problem(fault, [service], leaf.name);
      }
    }
  }
}

function* methodParameters(service: Service): Iterable<Found> {
  for (const [{ params }, signature] of knownCalls(service)) {
    const positions = positionsOf(params, () => signature);
    if (!Array.isArray(positions)) yield problem(positions, [service]);
  }
}

function* cachedConsumers(service: Service): Iterable<Found> {
  const reached = new Map([[service, [service]]]);
  for (const [from, path] of isTransient(service) ? [] : reached) {
    for (const { to } of eagerLinks(from)) {
      const { provider, name } = to.registration;
      if (provider.kind === 'builtin' && name === CONSUMER_NAME)
        yield problem(CACHED_CONSUMER, [...path, to]);
      else if (provider.kind === 'ref' && !reached.has(to)) reached.set(to, [...path, to]);
    }
  }
}

/**
 * For each singleton that depends on one of `ends`, the path to the nearest. The search goes
 * backwards from `ends`, so that each link is followed only once.
 */
function* fromSingletons(ends: Service[], links: Link[]): Iterable<[Service, Service[]]> {
  const dependents = new Map<Service, Service[]>();
  for (const { from, to } of links) {
    const known = dependents.get(to);
    if (known) known.push(from);
    else dependents.set(to, [from]);
  }
  const next = new Map<Service, Service | undefined>(ends.map((service) => [service, undefined]));
  for (const service of next.keys()) {
    if (service.registration.lifetime === 'singleton') yield [service, trail(service, next)];
    else
      for (const each of dependents.get(service) ?? [])
        if (!next.has(each)) next.set(each, service);
  }
}

function* lifetimeFaults(services: Service[]): Iterable<Found> {
  // The services of a unit of work live in that unit's scope.
  const links = services.flatMap(({ links }) => links).filter(({ leaf }) => leaf.kind !== 'unit');
  const scoped = services.filter(({ registration }) => registration.lifetime === 'scoped');
  for (const [{ registration }, path] of fromSingletons(scoped, links)) {
    if (outlivesScopes(registration)) yield problem(captive(registration, lastNameOf(path)), path);
  }
  // A child's singleton is built from that child, so it can never get a fromScope() name that only
  // a scope further down supplies.
  const required = links.filter(
    ({ leaf, to }) => !isSupplied(to) || leaf.kind !== 'ref' || leaf.absent === 'error',
  );
  for (const [{ registration }, path] of fromSingletons(scoped.filter(isSupplied), required)) {
    const reason = `${quote(lastNameOf(path))} is declared with fromScope(), but singleton ${quote(registration.name)} is built from its own resolver, which does not supply it. ${adviceForSingleton(registration)} You can also register the name there.`;
    if (!outlivesScopes(registration)) yield problem({ code: 'ERR_NOT_REGISTERED', reason }, path);
  }
}

/** The shortest way from a singleton to a service with a commit hook that it would hold. */
function trailToCommit(singleton: Service): Service[] | undefined {
  const cameFrom = new Map<Service, Service | undefined>([[singleton, undefined]]);
  for (const from of cameFrom.keys()) {
    for (const { leaf, to } of from.links) {
      const { lifetime, hooks } = to.registration;
      if (leaf.kind === 'unit' || lifetime === 'singleton' || cameFrom.has(to)) continue;
      cameFrom.set(to, from);
      if (needsCommit(hooks)) return trail(to, cameFrom).reverse();
    }
  }
  return undefined;
}

function* commitFaults(services: Service[]): Iterable<Found> {
  for (const service of services) {
    const { home, registration } = service;
    const { hooks, lifetime } = registration;
    if (needsCommit(hooks) && lifetime !== 'scoped') yield problem(COMMIT_NOT_SCOPED, [service]);
    // A root's singleton must not depend on any scoped service, and `lifetimeFaults` already
    // reports that.
    const isChecked = lifetime === 'singleton' && home.parent && home.options.hasCommitHooks;
    const path = isChecked && trailToCommit(service);
    if (path) yield problem(commitInSingleton(registration, lastNameOf(path)), path);
  }
}

/**
 * Finds dependency chains longer than `MAX_DEPTH`. Only transients count, because a long chain of
 * cached services can still be resolved a part at a time.
 */
function* tooDeep(groups: Service[][]): Iterable<Found> {
  const heights = new Map<Service | undefined, number>();
  const next = new Map<Service, Service | undefined>();
  const heightOf = (service?: Service): number => heights.get(service) ?? 0;
  for (const [service, other] of groups as [Service, Service?][]) {
    if (other || service.registration.provider.kind === 'builtin') continue;
    for (const { to } of eagerLinks(service)) {
      if (isTransient(to) && heightOf(to) > heightOf(next.get(service))) next.set(service, to);
    }
    heights.set(service, heightOf(next.get(service)) + 1);
    if (heightOf(service) === MAX_DEPTH + 1) yield problem(TOO_DEEP, trail(service, next));
  }
}

type Small = NonNullable<ReturnType<typeof originalOf>>;

const ONLY_FULL = "Import createResolver from 'fluent-di'";

/** The problems that only `fluent-di/lite` has: wiring that needs the full resolver. */
function* beyondSmall(small: Small, services: Service[], groups: Service[][]): Iterable<Found> {
  const recordOf = (name: Name, level = small): ReturnType<Small['records']['get']> =>
    level.records.get(name) ?? (level.parent && recordOf(name, level.parent));
  for (const service of services) {
    if (recordOf(nameOf(service))?.unlisted === 'annotated') {
      const reason = `fluent-di/lite does not read $inject. ${ONLY_FULL}, or pass a list.`;
      yield problem({ code: 'ERR_INVALID_ARGUMENT', reason }, [service]);
    }
    for (const { leaf, to } of service.links) {
      const { name, provider } = to.registration;
      const isLacking = name === SERVICES_NAME || name === CONSUMER_NAME;
      if (provider.kind !== 'builtin' || !isLacking || !isLoose(leaf)) continue;
      const reason = `fluent-di/lite has no ${quote(name)}. ${ONLY_FULL}.`;
      yield problem({ code: 'ERR_NOT_REGISTERED', reason }, [service, to]);
    }
  }
  const refused = cyclesOf(services, groups);
  for (const { loop } of anyCyclesOf(groups)) {
    if (refused.some(({ members }) => members.has(loop[0] as Service))) continue;
    const reason = `fluent-di/lite cannot join a cycle through properties. ${ONLY_FULL}, or use lazy().`;
    yield problem({ code: 'ERR_CYCLE', reason }, loop);
  }
}

/**
 * Every problem that can be seen without building anything: missing names, cycles, lifetime faults
 * and unknown parameter names. A `fromScope` name counts as supplied, except to a singleton.
 */
export function validate(resolver: AnyResolver): Problem[] {
  return tracedProblems(resolver).map(({ finding }) => finding);
}

export function tracedProblems(resolver: AnyResolver): Found[] {
  const full = fullResolver(resolver);
  const container = containerFor('validate', full);
  return trace(wiringOf(container), container, originalOf(full));
}

/** The problems of some services and of all that they need, when `asked` resolves them. */
export const problemsIn = (services: Service[], asked: Registry): Problem[] =>
  trace(services, asked).map(({ finding }) => finding);

function trace(services: Service[], asked: Registry, small?: Small): Found[] {
  const groups = inBuildOrder(services);
  const problems = [
    ...looseEnds(services, asked),
    ...services.flatMap((service) => [...methodParameters(service), ...cachedConsumers(service)]),
    ...cyclesOf(services, groups).map(({ loop }) =>
      problem(cycle(loop.map(({ registration }) => registration)), loop),
    ),
    ...lifetimeFaults(services),
    ...commitFaults(services),
    ...tooDeep(groups),
    ...(small ? beyondSmall(small, services, groups) : []),
  ];
  // Remove duplicates, since a child and its parent may both build the same faulty transient. Names
  // are compared by number, because two different classes may have the same label.
  const numbers = new Map<Name, number>();
  function numberOf(name: Name): number {
    if (!numbers.has(name)) numbers.set(name, numbers.size);
    return numbers.get(name) as number;
  }
  return withoutRepeats(
    problems,
    ({ finding }) => `${finding.path.map(numberOf)} ${finding.message}`,
  );
}
