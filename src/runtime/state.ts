import type { Frame } from './building/frames.js';
import type { Program } from './compiling/program.js';

interface State {
  /** The build or compiled program whose code is running. It tells a nested call who asks. */
  current: Frame | Program | undefined;
  /** Log every look-up. */
  debug: boolean;
  /** How often a service is built before it is compiled. Compiling costs about that many builds. */
  hotAfter: number;
}

export const state: State = { current: undefined, debug: false, hotAfter: 64 };
