/** Records when each build runs, and what it waits for. */

import {
  type Asker,
  Build,
  type Container,
  changedAll,
  type Instance,
  type Profiler,
  type Registration,
  state,
} from '../core.js';

/** One build, or one start hook. */
export interface Span {
  registration: Registration;
  isBuild?: boolean;
  start: number;
  end: number | undefined;
  failure?: [error: unknown] | undefined;
  /** The builds that it began or joined, each with the time from which it waited. */
  waits: { span: Span; since: number }[];
}

declare const performance: { now(): number };

/** Several resolvers may be profiled at once, and the runtime knows of one profiler. */
const recorders = new Set<Profiler>();

const forAll: Profiler = {
  begin(subject) {
    for (const each of recorders) each.begin(subject);
  },
  end(subject) {
    for (const each of recorders) each.end(subject);
  },
  wait(asker, target) {
    for (const each of recorders) each.wait(asker, target);
  },
};

function update(): void {
  state.profiler = recorders.size ? forAll : undefined;
  changedAll();
}

/** Starts to record a resolver's tree. The result stops that, and gives a span for the whole, and all others. */
export function record({ options }: Container): () => [whole: Span, all: Span[]] {
  const began = performance.now();
  const now = (): number => performance.now() - began;
  const whole: Span = { registration: undefined as never, start: 0, end: undefined, waits: [] };
  const spans = new Map<Build | Instance | undefined, Span>();

  function wait(asker: Asker | undefined, span: Span | undefined, since: number): void {
    let at = asker;
    // A start hook asks through a caller that speaks for its instance.
    while (at && !(at instanceof Build) && !spans.has(at.dependent)) at = at.parent;
    const waiter = spans.get(at instanceof Build ? at : at?.dependent) ?? whole;
    if (span) waiter.waits.push({ span, since });
  }

  const recorder: Profiler = {
    begin(subject) {
      if (subject.container.options !== options) return;
      const span: Span = {
        registration: subject.registration,
        start: now(),
        end: undefined,
        waits: [],
      };
      spans.set(subject, span);
      wait('parent' in subject ? subject.parent : undefined, span, span.start);
    },
    end(subject) {
      const span = spans.get(subject);
      if (!span) return;
      span.end = now();
      if (subject instanceof Build) span.failure = subject.failure;
    },
    wait: (asker, target) => wait(asker, spans.get(target), now()),
  };
  recorders.add(recorder);
  update();

  return () => {
    recorders.delete(recorder);
    update();
    whole.end = now();
    for (const [subject, span] of spans) {
      span.end ??= whole.end;
      if (subject instanceof Build) span.isBuild = true;
      else span.failure = subject?.started?.failure;
    }
    return [whole, [...spans.values()]];
  };
}
