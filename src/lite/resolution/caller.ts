/**
 * Finds out on whose behalf the user's code calls the resolver. While a constructor, a factory or a hook is on the
 * stack, that is `running`. After an `await` it is known only through `via`, which a view or a lazy reference
 * remembers.
 */

import { dependOn } from '../instance.js';
import { type Asker, callerFor } from './build.js';

let running: Asker | undefined;

/** Says whose code runs from now on. Returns the previous asker, which the caller has to restore. */
export function setRunning(next: Asker | undefined): Asker | undefined {
  const before = running;
  running = next;
  return before;
}

export function askerOf(via: Asker | undefined): Asker | undefined {
  let asker = running ?? via;
  while (asker?.isDone) asker = asker.parent;
  if (!via || via === asker) return asker;
  dependOn(asker?.dependent, via.dependent);
  return callerFor(via.container, via.dependent, asker);
}
