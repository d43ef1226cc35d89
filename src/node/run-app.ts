import cluster from 'node:cluster';
import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import {
  type AnyResolver,
  badArgument,
  checkOptions,
  containerFor,
  DependencyResolverException,
  type IDependencyResolver,
  timeoutIn,
} from '../core.js';
import { warn } from '../http/open-scope.js';
import { validate } from '../inspect/validate.js';
import { warnings } from '../inspect/warnings.js';
import { begin } from './shutdown.js';
import { stopSignal } from './stop-signal.js';

export interface RunOptions {
  /** The signals that end the application. Default: SIGINT and SIGTERM. */
  signals?: readonly string[] | undefined;
  /**
   * The time limit, in milliseconds, for starting and for each wait during the shutdown. Default:
   * no limit.
   */
  timeout?: number | undefined;
  /**
   * If true, checks the wiring first. If `fluent-di check --strict` would fail, `runApp()` rejects
   * without building anything.
   */
  check?: boolean | undefined;
}

const isSignal = (name: unknown): boolean =>
  Object.hasOwn(constants.signals, name as string) && name !== 'SIGKILL' && name !== 'SIGSTOP';

/**
 * Signals that arrive within this many milliseconds count as one. The terminal sends a signal to
 * the whole process group, and npm or a process manager then forwards it a second time.
 */
const SAME_SIGNAL_WITHIN = 1000;

/**
 * Calls `stop` on the first signal, and exits the process on a later one. Returns a function that
 * removes the listeners.
 */
function onSignals(signals: readonly string[], stop: () => void): () => void {
  let phase: 'before' | 'forwarding' | 'after' = 'before';
  let mayBeForwarded = false;
  let isOver = false;
  // A signal from the operating system has a number. One from process.emit() does not, and is never
  // forwarded.
  function listener(signal: NodeJS.Signals, number?: number): void {
    if (phase === 'after') process.exit(128 + constants.signals[signal]);
    mayBeForwarded ||= number !== undefined;
    if (phase === 'before') {
      phase = 'forwarding';
      // If a hook has blocked the event loop, a forwarded signal is delivered after the timers but
      // before the immediates, so wait for both.
      setTimeout(() => setImmediate().then(endForwarding), SAME_SIGNAL_WITHIN).unref();
    }
    stop();
  }
  function endForwarding(): void {
    phase = 'after';
    if (isOver) stopListening();
  }
  const listeners = signals.map((signal) => {
    const onSignal = (_name: unknown, number?: number): void =>
      listener(signal as NodeJS.Signals, number);
    process.on(signal, onSignal);
    return { signal, onSignal };
  });
  function stopListening(): void {
    for (const { signal, onSignal } of listeners) process.off(signal, onSignal);
  }
  // A quick shutdown may finish before the forwarded signal arrives. Keep listening until then, or
  // that signal would kill the process.
  return () => {
    isOver = true;
    if (phase !== 'forwarding' || !mayBeForwarded) stopListening();
  };
}

function refuseFindings(resolver: AnyResolver): void {
  const problems = validate(resolver);
  const findings = [...problems, ...warnings(resolver)];
  if (!findings.length) return;
  const list = findings.map(({ code, message }) => `${code}: ${message}`).join('\n');
  const message = `runApp() has started nothing, since its check found:\n${list}`;
  const error = new DependencyResolverException(message, problems[0]?.code, problems[0]?.path);
  error.errors = findings;
  throw error;
}

/**
 * Starts an application, and settles after the application has shut down. The shutdown begins on a
 * signal, on a call of `shutdown()`, or when starting fails. A second signal, more than a second
 * after the first, exits the process at once.
 */
export async function runApp(resolver: AnyResolver, options: RunOptions = {}): Promise<void> {
  const container = containerFor('runApp', resolver);
  checkOptions('runApp', options, ['signals', 'timeout', 'check']);
  const { signals = ['SIGINT', 'SIGTERM'], check = false } = options;
  const timeout = timeoutIn('runApp', options);
  if (!Array.isArray(signals) || !signals.length || !signals.every(isSignal)) {
    throw badArgument('runApp', "an array of signals such as 'SIGTERM'", signals);
  }
  if (typeof check !== 'boolean') throw badArgument('runApp', 'true or false for check', check);
  if (check) refuseFindings(resolver);

  // Listeners for signals do not keep a process alive.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  const failures: unknown[] = [];
  const signal = stopSignal(resolver);
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => {
    stop = () => {
      clearInterval(keepAlive);
      signal.removeEventListener('abort', stop);
      resolve(begin(container, timeout).awaitFrom([]));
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
  // If the shutdown has stopped waiting for a start() that hangs, do not wait for it here either.
  await Promise.race([starting, setImmediate()]);
  stopListening();
  // The channel to a cluster's primary would keep this worker alive.
  if (cluster.isWorker) process.channel?.unref();
  failures.slice(1).forEach(warn);
  if (failures.length) throw failures[0];
}
