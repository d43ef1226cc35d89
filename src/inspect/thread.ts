/** Records which build's synchronous code holds the thread. */

import type { Build, Profiler } from '../core.js';
import type { Interval } from './intervals.js';

type Resume = ReturnType<Profiler['suspend']>;

export interface ThreadUse {
  /** When its synchronous code ran. Code after an `await` is not seen, as the resolver does not call it. */
  held: Interval[];
  /** When it was suspended for its arguments or properties, up to the moment at which it could go on. */
  collecting: Interval[];
}

export class Thread {
  readonly #now: () => number;
  /** The builds on the call stack. The last one holds the thread. */
  readonly #stack: ThreadUse[] = [];
  #since = 0;

  constructor(now: () => number) {
    this.#now = now;
  }

  /** Stops charging a build that has to wait, and returns a `resume` that charges it again. */
  suspend(build: Build, use: ThreadUse, resume: Resume): Resume {
    this.leave(use);
    const suspended = this.#now();
    return (outcome, failed) => {
      if (build.phase === 'done') return resume(outcome, failed);
      if (build.isCollecting) use.collecting.push([suspended, this.#now()]);
      this.enter(use);
      try {
        return resume(outcome, failed);
      } finally {
        this.leave(use);
      }
    };
  }

  /** Also takes off the builds above it, since a member of a cycle returns without ending. */
  leave(use: ThreadUse): void {
    const depth = this.#stack.lastIndexOf(use);
    if (depth < 0) return;
    this.#chargeHolder();
    this.#stack.length = depth;
  }

  enter(use: ThreadUse): void {
    this.#chargeHolder();
    this.#stack.push(use);
  }

  #chargeHolder(): void {
    const now = this.#now();
    this.#stack.at(-1)?.held.push([this.#since, now]);
    this.#since = now;
  }
}
