/** Waits for a user's code, which may never finish. */

import { constants } from 'node:os';
import { explain } from './explain.js';

export type Interruption =
  | { kind: 'signal'; signal: 'SIGINT' | 'SIGTERM' }
  | { kind: 'uncaught'; error: unknown }
  /** The event loop is empty. */
  | { kind: 'idle' };

/** npx forwards the signal that the terminal has already sent to the whole group. */
const SAME_SIGNAL_WITHIN = 1000;

let endWait: ((why: Interruption) => void) | undefined;

/** Ends the wait that is under way, and says whether there was one. */
export function interrupt(why: Interruption): boolean {
  const end = endWait;
  endWait = undefined;
  end?.(why);
  return !!end;
}

/** From now on, SIGINT and SIGTERM end the wait that is under way, and not the process. */
export function catchSignals(): void {
  let last = -Infinity;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.prependListener(signal, () => {
      if (performance.now() - last < SAME_SIGNAL_WITHIN) return;
      const why = { kind: 'signal', signal } as const;
      if (!interrupt(why)) process.exit(statusAfter(why));
      last = performance.now();
    });
  }
}

export const statusAfter = (why: Interruption | undefined): number =>
  why?.kind === 'signal' ? 128 + constants.signals[why.signal] : 1;

/** Says why `work` was cut short. `awaited` is such as "still waiting for 'db'". */
export function showInterruption(work: string, awaited: string, why: Interruption): string {
  if (why.kind === 'uncaught')
    return `${work} was cut short by an uncaught error, which may come from any service: ${explain(why.error)}`;
  if (why.kind === 'signal') return `${work} was ${awaited} when ${why.signal} came.`;
  return `${work} was ${awaited} when nothing was left to run. Look for a promise that never settles.`;
}

interface Wait<T> {
  work(): Promise<T>;
  /** Gives the result after an interruption. It runs at once, before a signal handler of the user's can exit. */
  instead(why: Interruption): T;
  /** What is holding the work up. It is asked for every `patience` milliseconds, and told when it changes. */
  reminder(): string;
  patience: number;
}

export function waitFor<T>(wait: Wait<T>, tell: (note: string) => void): Promise<T> {
  let told = '';
  const timer = setInterval(() => {
    const note = wait.reminder();
    if (note !== told) tell(note);
    told = note;
  }, wait.patience).unref();
  return new Promise<T>((resolve, reject) => {
    endWait = (why) => {
      try {
        resolve(wait.instead(why));
      } catch (error) {
        reject(error);
      }
    };
    wait.work().then(resolve, reject);
  }).finally(() => {
    clearInterval(timer);
    endWait = undefined;
  });
}
