/** What holds for the whole process. `model/askers.ts` adds what is running now. */
export interface State {
  /** Log every look-up. */
  debug: boolean;
  /** How often a service is built before it is compiled. Compiling costs about that many builds. */
  hotAfter: number;
}

export const state = {
  current: undefined,
  profiler: undefined,
  debug: false,
  hotAfter: 64,
} as State;
