import {
  type AnyResolver,
  addTo,
  containerFor,
  type IDependencyResolver,
  isObject,
  type Name,
  type Registration,
  undecorated,
} from '../core.js';
import { record, type Span } from './spans.js';

/** Where one service's time went, in milliseconds. If it was built several times, these are the sums. */
export interface ServiceTime {
  name: Name;
  /** When its first build began, counted from the call. */
  start: number;
  /** The time of its own code, its hooks included. */
  own: number;
  /** The time that it spent waiting for its dependencies. */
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

/** What the command shows of a service beyond its times. */
export interface ServiceRun extends ServiceTime {
  builds: number;
  /** For how long its own code was under way, and for how long any build of it was. Overlaps count once. */
  busy: number;
  elapsed: number;
  /** What its own code threw. */
  failure: [error: unknown] | undefined;
  /** It never ran, since something that it needs had failed. */
  isSkipped: boolean;
}

export interface Measurement extends Profile {
  services: ServiceRun[];
  /** What `start()` rejected with. */
  failure: [error: unknown] | undefined;
}

type Interval = [from: number, to: number];

const endOf = (span: Span): number => span.end as number;

/** The time that some intervals cover, in which overlaps count once. */
function covered(intervals: Interval[]): number {
  let [total, reached] = [0, -Infinity];
  for (const [from, to] of intervals.sort(([a], [b]) => a - b)) {
    total += Math.max(0, to - Math.max(from, reached));
    reached = Math.max(reached, to);
  }
  return total;
}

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
  return [...parts, [reached, endOf(span)]];
}

const hasInherited = ({ failure, waits }: Span): boolean =>
  !!failure && waits.some(({ span }) => !!span.failure && span.failure[0] === failure[0]);

function runOf({ name }: Registration, spans: Span[]): ServiceRun {
  const work = spans.flatMap(workOf);
  const own = work.reduce((sum, [from, to]) => sum + Math.max(to - from, 0), 0);
  // A decorator's wait for the service that it wraps is that service's own time.
  const elapsed = covered(spans.map((span) => [span.start, endOf(span)]));
  const failure = spans.find((span) => span.failure && !hasInherited(span))?.failure;
  return {
    name,
    start: (spans[0] as Span).start,
    own,
    waited: Math.max(elapsed - own, 0),
    builds: spans.filter(({ isBuild, registration }) => isBuild && !registration.inner).length,
    busy: covered(work),
    elapsed,
    failure,
    isSkipped: !failure && spans.every(hasInherited),
  };
}

function servicesIn(spans: Span[]): ServiceRun[] {
  const byService = new Map<Registration, Span[]>();
  for (const span of spans.filter((each) => !isAlias(each)))
    addTo(byService, undecorated(span.registration), span);
  return [...byService].map(([registration, own]) => runOf(registration, own));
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

function criticalPathOf(whole: Span): Name[] {
  // A walk from the end back, with its own stack, as a chain may be thousands long.
  const path = new Set<Span>();
  const least = endOf(whole) / 1000;
  for (const stack = decisive(whole, least).reverse(); stack.length; ) {
    const span = stack.pop() as Span;
    if (!path.has(span)) for (const next of decisive(span, least).reverse()) stack.push(next);
    path.add(span);
  }
  return [
    ...new Set(
      [...path]
        .reverse()
        .filter((span) => !isAlias(span))
        .map(({ registration }) => registration.name),
    ),
  ];
}

export async function measure(resolver: AnyResolver): Promise<Measurement> {
  const stop = record(containerFor('profile', resolver));
  let failure: Measurement['failure'];
  try {
    await (resolver as IDependencyResolver).start();
  } catch (error) {
    failure = [error];
  }
  const [whole, spans] = stop();
  const services = servicesIn(spans);
  return { total: endOf(whole), services, criticalPath: criticalPathOf(whole), failure };
}

/**
 * Runs `start()`, and says where the time went. If that fails, this rejects with the same error,
 * which then has the times so far as its `profile`.
 */
export async function profile(resolver: AnyResolver): Promise<Profile> {
  const { total, services, criticalPath, failure } = await measure(resolver);
  const times = services.map(({ name, start, own, waited }) => ({ name, start, own, waited }));
  const value = { total, services: times, criticalPath };
  if (!failure) return value;
  const [error] = failure;
  if (isObject(error)) Reflect.defineProperty(error, 'profile', { value, configurable: true });
  throw error;
}
