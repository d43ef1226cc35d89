import {
  type AnyResolver,
  addTo,
  type Container,
  componentsOf,
  containerFor,
  type IDependencyResolver,
  isDeferred,
  isObject,
  leavesOf,
  type Name,
  type Registration,
  sourcesOf,
  targetsOf,
} from '../core.js';
import { Ids } from './ids.js';
import { type Interval, lengthOf, merged, overlap, sumOf, without } from './intervals.js';
import { type Recording, record, type Span } from './spans.js';

/** Where one service's time went, in milliseconds. If it was built several times, these are the sums. */
export interface ServiceTime {
  name: Name;
  /** When the service's first build began, counted from the call of `profile()`. */
  start: number;
  /** The time of its own code, its hooks included. */
  own: number;
  /** The time that it spent waiting for its dependencies, for the thread, and for the turn of its start hook. */
  waited: number;
}

export interface Profile {
  /** How long `start()` took, in milliseconds. */
  total: number;
  /** Every service that was built, in the order in which they began. */
  services: ServiceTime[];
  /** The chain of services that determined the total time, dependencies first. */
  criticalPath: Name[];
}

type Failure = [error: unknown] | undefined;

/** A service's times, with the further details that `fluent-di profile` shows. */
export interface ServiceRun extends ServiceTime {
  id: string;
  builds: number;
  /**
   * `work` is when the service's own code was running, and `underWay` is when it was running or
   * waiting. Overlapping builds count once.
   */
  work: Interval[];
  underWay: Interval[];
  /** The error that the service's own code threw. */
  failure: Failure;
  /** The service never ran, because one of its dependencies failed. */
  isSkipped: boolean;
  /** What the service was doing when the measurement ended, if it had not finished. */
  unfinished: 'working' | 'waiting' | undefined;
}

export interface Measurement {
  total: number;
  services: ServiceRun[];
  criticalPath: ServiceRun[];
  /** What `start()` rejected with. */
  failure: Failure;
}

const endOf = (span: Span): number => span.end as number;

const waitsOf = (span: Span): Interval[] =>
  span.waits.map(({ span: awaited, since }) => [since, Math.min(endOf(awaited), endOf(span))]);

const isAlias = ({ registration }: Span): boolean => registration.provider.kind === 'ref';

/** A stretch in which one span's synchronous code held the thread. */
interface Block {
  span: Span;
  time: Interval;
}

/** The blocks that are longer than `least`, in order. */
const blocksIn = (spans: Span[], least: number): Block[] =>
  spans
    .flatMap((span) => span.held.map((time) => ({ span, time })))
    .filter(({ time }) => lengthOf(time) > least)
    .sort((a, b) => a.time[0] - b.time[0]);

const MOSTLY = 0.9;

/**
 * The blocks that kept an `await` from ending: those of a last stretch that was mostly blocked. An
 * `await` that goes on well after a block would have taken as long without it.
 */
function delaysOf(awaiting: Interval, blocks: Block[]): Interval[] {
  const during = blocks.map(({ time }) => time).filter((time) => overlap(time, awaiting));
  let blocked = sumOf(during);
  for (const [index, time] of during.entries()) {
    if (blocked >= MOSTLY * (awaiting[1] - time[0])) return during.slice(index);
    blocked -= lengthOf(time);
  }
  return [];
}

/** A span's own time: its synchronous code, and what that code awaited other than services. */
function workOf(span: Span, blocks: Block[]): Interval[] {
  const { start, held, collecting } = span;
  const end = endOf(span);
  const awaits = without([start, end], [...held, ...collecting, ...waitsOf(span)]);
  const undelayed = awaits.flatMap((each) => without(each, delaysOf(each, blocks)));
  // However quick it was, it has a moment that can be marked on a timeline.
  return [...held, ...undelayed, [end, end]];
}

/** The spans that held the thread while this one could have gone on, the earliest first. */
function blockersOf(span: Span, blocks: Block[]): Span[] {
  const lost = without([span.start, endOf(span)], [...workOf(span, blocks), ...waitsOf(span)]);
  return blocks
    .filter(({ time }) => lost.some((each) => overlap(each, time)))
    .map((block) => block.span);
}

const hasInherited = ({ failure, waits }: Span): boolean =>
  !!failure && waits.some(({ span }) => !!span.failure && span.failure[0] === failure[0]);

/** Start hooks run one at a time after all the builds, so a service waits from its build until its hook's turn. */
function timeUnderWay(spans: Span[]): Interval[] {
  const first = spans[0] as Span;
  return merged(spans.map((span) => [span.isBuild ? span.start : first.start, endOf(span)]));
}

function runOf(
  id: string,
  spans: Span[],
  blocks: Block[],
  unfinished: ServiceRun['unfinished'],
): ServiceRun {
  const { registration, start } = spans[0] as Span;
  const work = spans.flatMap((span) => workOf(span, blocks));
  const own = sumOf(work);
  // Overlapping spans are merged, so a decorator's wait for the service that it wraps counts as
  // that service's own time, and not as waiting.
  const underWay = timeUnderWay(spans);
  const failure = spans.find((span) => span.failure && !hasInherited(span))?.failure;
  return {
    id,
    name: registration.name,
    start,
    own,
    waited: Math.max(sumOf(underWay) - own, 0),
    builds: spans.filter(({ isBuild, registration }) => isBuild && !registration.inner).length,
    work: merged(work),
    underWay,
    failure,
    isSkipped: !failure && spans.every((span) => span.neverRan && hasInherited(span)),
    unfinished,
  };
}

/**
 * The awaited spans that determined when `span` ended, latest first: the span that ended last, then
 * the last span that had ended when that one began, and so on. Spans that took no more than `least`
 * milliseconds are ignored.
 */
function decisive(span: Span, least: number): Span[] {
  const found: Span[] = [];
  let before = endOf(span);
  for (const { span: awaited } of span.waits.sort((a, b) => endOf(b.span) - endOf(a.span))) {
    if (endOf(awaited) <= before && endOf(awaited) - awaited.start > least) {
      found.push(awaited);
      before = awaited.start;
    }
  }
  return found;
}

/** The spans that decided the total, the earliest first. */
function criticalSpans(whole: Span, blocks: Block[], least: number): Span[] {
  // A walk from the end back, with its own stack, as a chain may be thousands long.
  const path = new Set<Span>();
  for (const stack = decisive(whole, least).reverse(); stack.length; ) {
    const span = stack.pop() as Span;
    if (path.has(span)) continue;
    path.add(span);
    stack.push(...decisive(span, least).reverse(), ...blockersOf(span, blocks));
  }
  return [...path].reverse().filter((span) => !isAlias(span));
}

/** A service with both a build and a start hook among `spans` stands where it took longest. */
function oncePerService(spans: Span[], blocks: Block[], idOf: (span: Span) => string): Span[] {
  const ownOf = (span: Span): number => sumOf(workOf(span, blocks));
  const longest = new Map<string, Span>();
  for (const span of spans) {
    const rival = longest.get(idOf(span));
    if (!rival || ownOf(span) > ownOf(rival)) longest.set(idOf(span), span);
  }
  return spans.filter((span) => longest.get(idOf(span)) === span);
}

/** What a span's registration is given, and what else it waited for. */
function needsOf({ home, registration, waits }: Span): Registration[] {
  const leaves = sourcesOf(home, registration).flat().flatMap(leavesOf);
  const given = leaves.flatMap((leaf) => (isDeferred(leaf) ? [] : targetsOf(home, leaf)));
  return [...given, ...waits.map(({ span }) => span.registration)];
}

/** Moves each service of `path` before those that need it. A start hook runs after its dependents are built. */
function dependenciesFirst(path: Span[], all: Span[]): Span[] {
  const spansOf = new Map<Registration, Span[]>();
  for (const span of all) addTo(spansOf, span.registration, span);
  const order = componentsOf(
    path.map(({ registration }) => registration),
    (registration) => spansOf.get(registration)?.flatMap(needsOf) ?? [],
  );
  const places = new Map(order.flatMap((cycle, place) => cycle.map((each) => [each, place])));
  const placeOf = ({ registration }: Span): number => places.get(registration) as number;
  return [...path].sort((a, b) => placeOf(a) - placeOf(b));
}

/** Times the builds and start hooks in a resolver's tree, from when the stopwatch is created. */
export class Stopwatch {
  readonly #recording: Recording;
  readonly #idOf: (span: Span) => string;

  constructor(container: Container | undefined, ids = new Ids()) {
    this.#idOf = (span) => ids.findOrAdd(span);
    this.#recording = record(container);
  }

  /** The ids of the services whose own code has not finished. */
  holdUps(): string[] {
    return this.#recording.holdUps().map(this.#idOf);
  }

  stop(failure?: Failure): Measurement {
    const working = this.holdUps();
    const { whole, spans, open } = this.#recording.stop();
    const byId = new Map<string, Span[]>();
    for (const span of spans) if (!isAlias(span)) addTo(byId, this.#idOf(span), span);
    const unfinished = new Map<string, ServiceRun['unfinished']>();
    for (const span of open) unfinished.set(this.#idOf(span), 'waiting');
    for (const id of working) unfinished.set(id, 'working');
    const least = endOf(whole) / 1000;
    const blocks = blocksIn(spans, least);
    const runs = new Map(
      [...byId].map(([id, own]) => [id, runOf(id, own, blocks, unfinished.get(id))]),
    );
    const critical = oncePerService(criticalSpans(whole, blocks, least), blocks, this.#idOf);
    return {
      total: endOf(whole),
      services: [...runs.values()],
      criticalPath: dependenciesFirst(critical, spans).map(
        (span) => runs.get(this.#idOf(span)) as ServiceRun,
      ),
      failure,
    };
  }
}

export async function measure(
  resolver: AnyResolver,
  watch = new Stopwatch(containerFor('profile', resolver)),
): Promise<Measurement> {
  let failure: Failure;
  try {
    await (resolver as IDependencyResolver).start();
  } catch (error) {
    failure = [error];
  }
  return watch.stop(failure);
}

/**
 * Runs `start()`, and reports how long each service took. If `start()` fails, this rejects with the
 * same error, and the error's `profile` property has the times so far.
 */
export async function profile(resolver: AnyResolver): Promise<Profile> {
  const { total, services, criticalPath, failure } = await measure(resolver);
  const times = services.map(({ name, start, own, waited }) => ({ name, start, own, waited }));
  const value = { total, services: times, criticalPath: criticalPath.map(({ name }) => name) };
  if (!failure) return value;
  const [error] = failure;
  if (isObject(error)) Reflect.defineProperty(error, 'profile', { value, configurable: true });
  throw error;
}
