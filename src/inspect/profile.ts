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

function servicesIn(spans: Span[]): ServiceTime[] {
  const byService = new Map<Registration, Span[]>();
  for (const span of spans.filter((each) => !isAlias(each))) {
    const service = undecorated(span.registration);
    addTo(byService, service, span);
  }
  return [...byService].map(([{ name }, own]) => {
    const time = own.reduce(
      (sum, span) => sum + endOf(span) - span.start - covered(waitsOf(span)),
      0,
    );
    // A decorator's wait for the service that it wraps is that service's own time.
    const waited = covered(own.map((span) => [span.start, endOf(span)])) - time;
    return {
      name,
      start: (own[0] as Span).start,
      own: Math.max(time, 0),
      waited: Math.max(waited, 0),
    };
  });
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

/**
 * Runs `start()`, and says where the time went. If that fails, this rejects with the same error,
 * which then has the times so far as its `profile`.
 */
export async function profile(resolver: AnyResolver): Promise<Profile> {
  const stop = record(containerFor('profile', resolver));
  const finish = (): Profile => {
    const [whole, spans] = stop();
    return {
      total: endOf(whole),
      services: servicesIn(spans),
      criticalPath: criticalPathOf(whole),
    };
  };
  try {
    await (resolver as IDependencyResolver).start();
  } catch (error) {
    const value = finish();
    if (isObject(error)) Reflect.defineProperty(error, 'profile', { value, configurable: true });
    throw error;
  }
  return finish();
}
