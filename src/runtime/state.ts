import type { Instance } from './instance.js';
import type { Next } from './pending.js';
import type { Asker, Build } from './resolution/build.js';

/** The listener of `profile()`. It is told when a build, or an instance's start hook, begins and ends. */
export interface Profiler {
  begin(subject: Build | Instance): void;
  end(subject: Build | Instance): void;
  /** A build has to wait. The result is called in place of `resume` when the build can go on. */
  suspend(build: Build, resume: Next): Next;
  /** `asker` waits for a build that is under way. */
  wait(asker: Asker | undefined, target: Build): void;
}

/** The switches that hold for the whole process. */
interface State {
  /** Log every look-up. */
  debug: boolean;
  /** How often a service is built before it is compiled. Compiling costs about that many builds. */
  hotAfter: number;
  /** Set while `profile()` runs. Nothing is compiled then. */
  profiler: Profiler | undefined;
}

export const state: State = { debug: false, hotAfter: 64, profiler: undefined };
