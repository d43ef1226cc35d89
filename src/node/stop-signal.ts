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
/**
 * The containers that have a stop signal. They are held weakly, because a parent must not keep its
 * children alive.
 */
const listening = new Set<WeakRef<Container>>();
const forget = new FinalizationRegistry<WeakRef<Container>>((each) => listening.delete(each));

/**
 * Aborts the stop signals of a container and its descendants. Returns a function to call when the
 * shutdown is over.
 */
export function announceStop(container: Container): () => void {
  stopping.add(container);
  for (const reference of [...listening]) {
    const each = reference.deref();
    if (each && lineOf(each).includes(container)) controllers.get(each)?.abort();
  }
  return () => stopping.delete(container);
}

/**
 * Returns an `AbortSignal` that is aborted as soon as a shutdown of the resolver or of an ancestor
 * begins, before any pause hook runs. Use it to end event streams, long polls and queue loops.
 * After the shutdown, `stopSignal()` returns a new signal.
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
