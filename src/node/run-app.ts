import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import {
  type AnyResolver,
  badArgument,
  checkOptions,
  containerFor,
  type IDependencyResolver,
  timeoutIn,
} from '../core.js';
import { warn } from '../http/open-scope.js';
import { begin } from './shutdown.js';
import { stopSignal } from './stop-signal.js';

export interface RunOptions {
  /** The signals that end the application. Default: SIGINT and SIGTERM. */
  signals?: readonly string[] | undefined;
  /** How long starting may take, and each wait of the shutdown, in milliseconds. Default: no limit. */
  timeout?: number | undefined;
}

const isSignal = (name: unknown): boolean =>
  Object.hasOwn(constants.signals, name as string) && name !== 'SIGKILL' && name !== 'SIGSTOP';

/** npm and process managers forward what the terminal has already sent to the whole group. */
const SAME_SIGNAL_WITHIN = 1000;

/** Calls `stop` on the first signal, and exits on a later one. Gives what ends the listening. */
function onSignals(signals: readonly string[], stop: () => void): () => void {
  let first: number | undefined;
  let mayBeForwarded = false;
  const removers = signals.map((signal) => {
    // Only a signal from the system comes with its number.
    function listener(_name: unknown, number?: number): void {
      first ??= performance.now();
      mayBeForwarded ||= number !== undefined;
      if (performance.now() - first <= SAME_SIGNAL_WITHIN) stop();
      else process.exit(128 + constants.signals[signal as NodeJS.Signals]);
    }
    process.on(signal, listener);
    return () => process.off(signal, listener);
  });
  const remove = (): void => removers.forEach((each) => void each());
  // A quick shutdown may be over before the copy arrives, which must not kill the process either.
  return () => {
    if (mayBeForwarded)
      setTimeout(
        remove,
        Math.max(0, (first as number) + SAME_SIGNAL_WITHIN - performance.now()),
      ).unref();
    else remove();
  };
}

/**
 * Starts an application, and ends with its shutdown: on a signal, on a call of `shutdown()`, or because
 * starting has failed. A further signal, more than a second after the first, ends the process.
 */
export async function runApp(resolver: AnyResolver, options: RunOptions = {}): Promise<void> {
  const container = containerFor('runApp', resolver);
  checkOptions('runApp', options, ['signals', 'timeout']);
  const { signals = ['SIGINT', 'SIGTERM'] } = options;
  const timeout = timeoutIn('runApp', options);
  if (!Array.isArray(signals) || !signals.length || !signals.every(isSignal)) {
    throw badArgument('runApp', "an array of signals such as 'SIGTERM'", signals);
  }

  // Listeners for signals do not keep a process alive.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  const failures: unknown[] = [];
  const signal = stopSignal(resolver);
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => {
    stop = () => {
      clearInterval(keepAlive);
      signal.removeEventListener('abort', stop);
      const shutdown = begin(container, timeout);
      shutdown.reported = true;
      resolve(shutdown.done);
    };
  });
  signal.addEventListener('abort', stop);
  const stopListening = onSignals(signals, () => signal.aborted || stop());
  if (signal.aborted) stop();
  const starting =
    signal.aborted ||
    (resolver as IDependencyResolver).start({ timeout }).catch((error) => {
      failures.unshift(error);
      if (!signal.aborted) stop();
    });
  await stopped.catch((error) => failures.push(error));
  // A start that the shutdown has given up on is not waited for again.
  await Promise.race([starting, setImmediate()]);
  stopListening();
  failures.slice(1).forEach(warn);
  if (failures.length) throw failures[0];
}
