/** Work that its caller could not wait for. The next `disposeAsync()` does, and reports on it. */

import type { Name } from '../../names.js';
import type { Frame } from '../building/frames.js';
import type { Instance } from '../building/instances.js';
import type { Container } from '../container.js';

export interface Failure {
  name: Name;
  error: unknown;
}

export interface Background {
  /** By the instance or build that each is for. These promises never reject. */
  tasks: Map<Instance | Frame, Promise<unknown>>;
  failures: Failure[];
}

export function backgroundOf(container: Container): Background {
  container.background ??= { tasks: new Map(), failures: [] };
  return container.background;
}

/** Starts `work`, which counts as a task from its first moment. */
export function inBackground(
  subject: Instance | Frame,
  work: () => Promise<unknown> | undefined,
): void {
  const { tasks, failures } = backgroundOf(subject.container);
  const blame = (error: unknown): unknown =>
    failures.push({ name: subject.registration.name, error });
  const end = (): boolean => tasks.delete(subject);
  tasks.set(subject, Promise.resolve());
  try {
    const started = work();
    if (started) tasks.set(subject, started.catch(blame).then(end));
    else end();
  } catch (error) {
    blame(error);
    end();
  }
}
