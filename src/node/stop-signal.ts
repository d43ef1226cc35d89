import { setMaxListeners } from 'node:events';
import {
  type AnyResolver,
  type Container,
  containerFor,
  fromEachLevel,
  type Signal,
} from '../core.js';

/** A container and its ancestors, the root first. */
export const lineOf = (container: Container): Container[] =>
  fromEachLevel(container, (level) => [level]);

const stopping = new WeakSet<Container>();
const controllers = new WeakMap<Container, AbortController>();
/** Those that have a signal. A parent keeps no child alive, so they are held weakly. */
const listening = new Set<WeakRef<Container>>();
const forget = new FinalizationRegistry<WeakRef<Container>>((each) => listening.delete(each));

/** Aborts the signals of a container and its descendants. Gives what to call when the shutdown is over. */
export function announceStop(container: Container): () => void {
  stopping.add(container);
  for (const reference of [...listening]) {
    const each = reference.deref();
    if (each && lineOf(each).includes(container)) controllers.get(each)?.abort();
  }
  return () => stopping.delete(container);
}

/**
 * A signal that is aborted as soon as a shutdown of the resolver or of an ancestor begins, before any
 * pause hook. End event streams, long polls and queue loops on it. After the shutdown there is a new one.
 */
export function stopSignal(resolver: AnyResolver): Signal {
  const container = containerFor('stopSignal', resolver);
  const isStopping = lineOf(container).some((level) => stopping.has(level));
  let controller = controllers.get(container);
  if (!controller) {
    const reference = new WeakRef(container);
    listening.add(reference);
    forget.register(container, reference);
  }
  if (!controller || (controller.signal.aborted && !isStopping)) {
    controller = new AbortController();
    controllers.set(container, controller);
    setMaxListeners(0, controller.signal);
  }
  if (isStopping) controller.abort();
  return controller.signal;
}
