import type { Frame } from './model.js';

interface State {
  /** The build whose code is running now. It lets a nested `resolve()` know who asks. */
  current: Frame | undefined;
  /** Compiled code, which keeps no frames, is running. */
  compiled: boolean;
  /** Log every look-up. */
  debug: boolean;
  /** How often a name is resolved before it is compiled. Compiling costs about that many resolves. */
  hotAfter: number;
}

export const state: State = { current: undefined, compiled: false, debug: false, hotAfter: 64 };
