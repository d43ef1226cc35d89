import type { Subject } from './ids.js';

/**
 * A problem or a warning, with the services on its path as a trail. When equal findings have been
 * merged, there is one trail for each of them.
 */
export interface Traced<T> {
  finding: T;
  trails: Subject[][];
}

/** Merges the findings that have the same key into one, which keeps the trails of all. */
export function withoutRepeats<T>(
  all: Traced<T>[],
  keyOf: (each: Traced<T>) => string,
): Traced<T>[] {
  const found = new Map<string, Traced<T>>();
  for (const each of all) {
    const key = keyOf(each);
    const known = found.get(key);
    if (known) known.trails.push(...each.trails);
    else found.set(key, each);
  }
  return [...found.values()];
}
