import type { Frame } from './model.js';

interface State {
  /** The build whose code is running now. It lets a nested `resolve()` know who asks. */
  current: Frame | undefined;
  /** A `resolve()` is under way. It may be running compiled code, which keeps no frames. */
  resolving: boolean;
  /** Log every look-up. */
  debug: boolean;
  /** How often a name is resolved before it is compiled. Compiling costs about that many resolves. */
  hotAfter: number;
}

export const state: State = { current: undefined, resolving: false, debug: false, hotAfter: 64 };
