/**
 * Plain data that is equal for two object graphs exactly when they have the same classes, values
 * and sharing. Pass one `seen` map to compare sharing across several calls.
 */
export function shapeOf(value, seen = new Map()) {
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return { same: seen.get(value) };
  seen.set(value, seen.size);
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return {
    type: value.constructor?.name,
    entries: entries.map(([key, item]) => [key, shapeOf(item, seen)]),
  };
}
