import type { Frame } from './building/frames.js';
import type { Instance } from './building/instances.js';
import type { Program } from './compiling/program.js';

/** Is told when a build, or the start hook of an instance, begins and ends. */
export interface Profiler {
  begin(subject: Frame | Instance): void;
  end(subject: Frame | Instance): void;
  /** `asker` waits for a build that is under way. */
  wait(asker: Frame | undefined, target: Frame): void;
}

interface State {
  /** The build or compiled program whose code is running. It tells a nested call who asks. */
  current: Frame | Program | undefined;
  /** Set while `profile()` runs. Nothing is compiled then. */
  profiler: Profiler | undefined;
  /** Log every look-up. */
  debug: boolean;
  /** How often a service is built before it is compiled. Compiling costs about that many builds. */
  hotAfter: number;
}

export const state: State = {
  current: undefined,
  profiler: undefined,
  debug: false,
  hotAfter: 64,
};
