/** Waits for a user's code, which may never finish. */

import { constants } from 'node:os';
import { explain } from './explain.js';

export type Interruption =
  | { kind: 'signal'; signal: 'SIGINT' | 'SIGTERM' }
  | { kind: 'uncaught'; error: unknown }
  /** The event loop is empty. */
  | { kind: 'idle' };

/**
 * Signals within this many milliseconds count as one. A single Ctrl+C arrives twice, because the
 * terminal sends it to the whole process group, and npx forwards it as well.
 */
const SAME_SIGNAL_WITHIN = 1000;

let endWait: ((why: Interruption) => void) | undefined;

/** Interrupts the current `waitFor`, and returns whether there was one. */
export function interrupt(why: Interruption): boolean {
  const end = endWait;
  endWait = undefined;
  end?.(why);
  return !!end;
}

/**
 * From now on, SIGINT and SIGTERM interrupt the current `waitFor`. They only end the process if
 * nothing is being waited for.
 */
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
  /**
   * Returns the result to use after an interruption. It is called synchronously, before one of the
   * user's signal handlers can exit the process.
   */
  instead(why: Interruption): T;
  /**
   * Describes what the work is waiting for. It is called every `patience` milliseconds, and its
   * text is printed whenever it has changed.
   */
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
