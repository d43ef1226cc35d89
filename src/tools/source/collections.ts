import { addTo } from '../../core.js';

export { addTo };

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) addTo(groups, keyOf(value), value);
  return groups;
}

export const distinct = <T>(values: Iterable<T>): T[] => [...new Set(values)];

/** Caches the result of `compute` for each key object, without keeping the key alive. */
export function memoized<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

/** Returns a function that calls `compute` on first use, and caches the result. */
export function lazily<V>(compute: () => V): () => V {
  let known: [V] | undefined;
  return () => {
    known ??= [compute()];
    return known[0];
  };
}

/**
 * The steps that `guarded` is following right now. If one comes up again, as it does for
 * `const a = b, b = a`, then `guarded` returns `undefined` instead of recursing for ever.
 */
const following = new Set<object>();

export function guarded<T>(step: object, follow: () => T): T | undefined {
  if (following.has(step)) return undefined;
  following.add(step);
  try {
    return follow();
  } finally {
    following.delete(step);
  }
}
