import { constants } from 'node:os';
import {
  type AnyResolver,
  badArgument,
  checkOptions,
  containerFor,
  type IDependencyResolver,
  timeoutIn,
} from '../core.js';
import { warn } from '../http/open-scope.js';
import { shutdown } from './shutdown.js';

export interface RunOptions {
  /** The signals that end the application. Default: SIGINT and SIGTERM. */
  signals?: readonly string[] | undefined;
  /** How long starting may take, and each wait of the shutdown, in milliseconds. Default: no limit. */
  timeout?: number | undefined;
}

const isSignal = (name: unknown): boolean =>
  Object.hasOwn(constants.signals, name as string) && name !== 'SIGKILL' && name !== 'SIGSTOP';

/**
 * Starts an application, waits for a signal, and shuts it down. If starting fails, it shuts down too,
 * and rejects. It stops listening at the first signal, so a second one ends the process.
 */
export async function runApp(resolver: AnyResolver, options: RunOptions = {}): Promise<void> {
  containerFor('runApp', resolver);
  checkOptions('runApp', options, ['signals', 'timeout']);
  const { signals = ['SIGINT', 'SIGTERM'] } = options;
  const deadline = { timeout: timeoutIn('runApp', options) };
  if (!Array.isArray(signals) || !signals.length || !signals.every(isSignal)) {
    throw badArgument('runApp', "an array of signals such as 'SIGTERM'", signals);
  }

  // Listeners for signals do not keep a process alive.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => {
    stop = () => {
      clearInterval(keepAlive);
      for (const signal of signals) process.off(signal, stop);
      resolve();
    };
  });
  for (const signal of signals) process.on(signal, stop);

  const failures: unknown[] = [];
  const starting = (resolver as IDependencyResolver).start(deadline).catch((error) => {
    failures.push(error);
    stop();
  });
  await stopped;
  await shutdown(resolver, deadline).catch((error) => failures.push(error));
  await starting;
  failures.slice(1).forEach(warn);
  if (failures.length) throw failures[0];
}
