import {
  type AnyResolver,
  addTo,
  type Container,
  containerFor,
  type IDependencyResolver,
  isObject,
  type Name,
} from '../core.js';
import { Ids } from './ids.js';
import { type Interval, merged, sumOf } from './intervals.js';
import { type Recording, record, type Span } from './spans.js';

/** Where one service's time went, in milliseconds. If it was built several times, these are the sums. */
export interface ServiceTime {
  name: Name;
  /** When its first build began, counted from the call. */
  start: number;
  /** The time of its own code, its hooks included. */
  own: number;
  /** The time that it spent waiting for its dependencies, and for the turn of its start hook. */
  waited: number;
}

export interface Profile {
  /** How long `start()` took, in milliseconds. */
  total: number;
  /** Every service that was built, in the order in which they began. */
  services: ServiceTime[];
  /** The names that decided the total, dependencies first. */
  criticalPath: Name[];
}

type Failure = [error: unknown] | undefined;

/** What the command shows of a service beyond its times. */
export interface ServiceRun extends ServiceTime {
  id: string;
  builds: number;
  /** When its own code was under way, and when it was working or waiting. Overlaps count once. */
  work: Interval[];
  underWay: Interval[];
  /** What its own code threw. */
  failure: Failure;
  /** It never ran, since something that it needs had failed. */
  isSkipped: boolean;
  /** What it was doing when the measurement ended, if it had not finished. */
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

/** The parts of a span in which it was not waiting. */
function workOf(span: Span): Interval[] {
  const parts: Interval[] = [];
  let reached = span.start;
  for (const [from, to] of waitsOf(span).sort(([a], [b]) => a - b)) {
    if (from > reached) parts.push([reached, from]);
    reached = Math.max(reached, to);
  }
  return [...parts, [Math.min(reached, endOf(span)), endOf(span)]];
}

const hasInherited = ({ failure, waits }: Span): boolean =>
  !!failure && waits.some(({ span }) => !!span.failure && span.failure[0] === failure[0]);

/** Start hooks run one at a time after all the builds, so a service waits from its build until its hook's turn. */
function timeUnderWay(spans: Span[]): Interval[] {
  const first = spans[0] as Span;
  return merged(spans.map((span) => [span.isBuild ? span.start : first.start, endOf(span)]));
}

function runOf(id: string, spans: Span[], unfinished: ServiceRun['unfinished']): ServiceRun {
  const { registration, start } = spans[0] as Span;
  const work = spans.flatMap(workOf);
  const own = sumOf(work);
  // A decorator's wait for the service that it wraps is that service's own time.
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
    isSkipped: !failure && spans.every(hasInherited),
    unfinished,
  };
}

/**
 * What a span waited for, from the last back: the one that ended last, then the last that had ended
 * when that one began, and so on. What took less than `least` decided nothing.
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
function criticalSpans(whole: Span): Span[] {
  // A walk from the end back, with its own stack, as a chain may be thousands long.
  const path = new Set<Span>();
  const least = endOf(whole) / 1000;
  for (const stack = decisive(whole, least).reverse(); stack.length; ) {
    const span = stack.pop() as Span;
    if (!path.has(span)) for (const next of decisive(span, least).reverse()) stack.push(next);
    path.add(span);
  }
  return [...path].reverse().filter((span) => !isAlias(span));
}

/** A service with both a build and a start hook among `spans` stands where it took longest. */
function oncePerService(spans: Span[], idOf: (span: Span) => string): string[] {
  const longest = new Map<string, Span>();
  for (const span of spans) {
    const rival = longest.get(idOf(span));
    if (!rival || sumOf(workOf(span)) > sumOf(workOf(rival))) longest.set(idOf(span), span);
  }
  return spans.filter((span) => longest.get(idOf(span)) === span).map(idOf);
}

/** Times the builds and start hooks of a resolver's tree, from the moment that it is made. */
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
    const runs = new Map([...byId].map(([id, own]) => [id, runOf(id, own, unfinished.get(id))]));
    const critical = oncePerService(criticalSpans(whole), this.#idOf);
    return {
      total: endOf(whole),
      services: [...runs.values()],
      criticalPath: critical.map((id) => runs.get(id) as ServiceRun),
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
 * Runs `start()`, and says where the time went. If that fails, this rejects with the same error,
 * which then has the times so far as its `profile`.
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
