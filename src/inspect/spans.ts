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
import { Thread, type ThreadUse } from './thread.js';

/** One build, or one start hook. */
export interface Span extends ThreadUse {
  registration: Registration;
  home: Container;
  isBuild: boolean;
  start: number;
  /** `undefined` while it is under way. */
  end: number | undefined;
  failure?: [error: unknown] | undefined;
  /** It ended before its class or factory was called. */
  neverRan?: boolean;
  /** The builds that it began or joined, each with the time from which it waited. */
  waits: { span: Span; since: number }[];
}

declare const performance: { now(): number };

/**
 * The runtime has room for one profiler, but several resolvers may be profiled at once. So `forAll`
 * forwards each event to all of these recorders.
 */
const recorders = new Set<Profiler>();

const forAll: Profiler = {
  begin(subject) {
    for (const each of recorders) each.begin(subject);
  },
  end(subject) {
    for (const each of recorders) each.end(subject);
  },
  suspend: (build, resume) =>
    [...recorders].reduce((next, each) => each.suspend(build, next), resume),
  wait(asker, target) {
    for (const each of recorders) each.wait(asker, target);
  },
};

function update(): void {
  state.profiler = recorders.size ? forAll : undefined;
  changedAll();
}

export interface Recording {
  /** The unfinished spans that are not waiting for another span, so their own code is the delay. */
  holdUps(): Span[];
  /**
   * Ends the recording. `open` lists the spans that had not finished, which are ended now. `whole`
   * covers the entire recording.
   */
  stop(): { whole: Span; spans: Span[]; open: Span[] };
}

const isOpen = ({ end }: Span): boolean => end === undefined;

/** Starts recording the builds in the tree of `container` or, without one, in every resolver. */
export function record(container?: Container): Recording {
  const began = performance.now();
  const now = (): number => performance.now() - began;
  const whole = { start: 0, waits: [] as Span['waits'] } as Span;
  const spans = new Map<Build | Instance | undefined, Span>();
  const thread = new Thread(now);

  function begin(subject: Build | Instance): Span | undefined {
    const { registration, container: home } = subject;
    if (container && home.options !== container.options) return undefined;
    const isBuild = subject instanceof Build;
    const span: Span = {
      registration,
      home,
      isBuild,
      start: now(),
      end: undefined,
      waits: [],
      held: [],
      collecting: [],
    };
    spans.set(subject, span);
    return span;
  }

  function wait(asker: Asker | undefined, span: Span, since: number): void {
    let at = asker;
    // When a start hook resolves a service, the asker is a `Caller`, whose `dependent` is the
    // hook's instance.
    while (at && !(at instanceof Build) && !spans.has(at.dependent)) at = at.parent;
    const waiter = spans.get(at instanceof Build ? at : at?.dependent) ?? whole;
    waiter.waits.push({ span, since });
  }

  /**
   * All spans. If several services share one object, a start hook that is left to another of them
   * never runs, so its span gets a length of zero.
   */
  function all(): Span[] {
    for (const [subject, span] of spans)
      if (subject && !(subject instanceof Build) && !subject.started) span.end = span.start;
    return [...spans.values()];
  }

  const recorder: Profiler = {
    begin(subject) {
      const span = begin(subject);
      if (!span) return;
      wait(subject instanceof Build ? subject.parent : undefined, span, span.start);
      if (subject instanceof Build) thread.enter(span);
    },
    end(subject) {
      const span = spans.get(subject);
      if (!span) return;
      thread.leave(span);
      span.end = now();
      if (!(subject instanceof Build)) return;
      span.failure = subject.failure;
      span.neverRan = !subject.args && subject.registration.provider.kind !== 'value';
    },
    suspend(build, resume) {
      const span = spans.get(build);
      return span ? thread.suspend(build, span, resume) : resume;
    },
    wait(asker, target) {
      // The build may have begun before the recording did.
      const span = spans.get(target) ?? begin(target);
      if (span) wait(asker, span, now());
    },
  };
  recorders.add(recorder);
  update();

  return {
    holdUps: () =>
      all().filter((span) => isOpen(span) && !span.waits.some((each) => isOpen(each.span))),
    stop() {
      recorders.delete(recorder);
      update();
      whole.end = now();
      const open = all().filter(isOpen);
      for (const [subject, span] of spans) {
        span.end ??= whole.end;
        if (!(subject instanceof Build)) span.failure = subject?.started?.failure;
      }
      return { whole, spans: [...spans.values()], open };
    },
  };
}
