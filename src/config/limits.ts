import { isPlainObject } from '../core.js';
import type { ConfigProblem, JsonPath } from './problems.js';

export const MAX_NESTING = 100;
export const MAX_VALUES = 1_000_000;

export const TOO_NESTED = `it nests more than ${MAX_NESTING} levels deep. Give inner parts names of their own.`;
export const TOO_MANY = `it holds more than ${MAX_VALUES} values. Split it, or register large data in code.`;

/**
 * Checks a document's depth and size. This runs before anything else reads the document, so that a
 * circular or huge one is refused quickly.
 */
export function beyondLimits(document: unknown): ConfigProblem | undefined {
  const path: JsonPath = [];
  let count = 0;
  function excess(value: unknown): string | undefined {
    const isArray = Array.isArray(value);
    if (!isArray && !isPlainObject(value)) return undefined;
    if (path.length >= MAX_NESTING) return TOO_NESTED;
    const keys = isArray ? undefined : Object.keys(value);
    count += (keys ?? (value as unknown[])).length;
    if (count > MAX_VALUES) return TOO_MANY;
    for (const key of keys ?? (value as unknown[]).keys()) {
      path.push(key);
      const text = excess((value as Record<string, unknown>)[key]);
      if (text) return text;
      path.pop();
    }
    return undefined;
  }
  const text = excess(document);
  return text ? { path: path.slice(0, 4), text } : undefined;
}
