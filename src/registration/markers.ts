import { checkFunction, checkName, misuse } from '../errors.js';
import type { Name } from '../names.js';
import { type Callable, isPlainObject } from '../values.js';
import { listItem, markedSource } from './lists.js';
import type { Source } from './records.js';
import { ref, structure, valueSource } from './sources.js';

type ToSource = (name: unknown, subject?: Name) => Source;

/** The ways to refer to a service, as chain steps and inside `compose()` alike. */
export const references = {
  ref: (name, subject?) => ref(checkName('ref', name, subject)),
  refOptional: (name, subject?) => ref(checkName('refOptional', name, subject), 'undefined'),
  refLazy: (name, subject?) => ({ kind: 'lazy', name: checkName('refLazy', name, subject) }),
  refTagged: (name, subject?) => ({ kind: 'tagged', name: checkName('refTagged', name, subject) }),
} satisfies Record<string, ToSource>;

const MAX_NESTING = 100;

/** Runs a `compose()` callback, once, and turns what it returns into a source. */
export function composed(callback: unknown, subject: Name): Source {
  const tools: Record<string, (name: unknown) => object> = {};
  for (const [step, toSource] of Object.entries(references)) {
    tools[step] = (name) => listItem(toSource(name, subject));
  }

  function convert(value: unknown, depth: number): Source {
    const marked = markedSource(value);
    if (marked) return marked;
    if (depth > MAX_NESTING) {
      throw misuse('compose', subject, `expects no loop and at most ${MAX_NESTING} levels.`);
    }
    const inner = (item: unknown): Source => convert(item, depth + 1);
    if (Array.isArray(value)) return structure(Array.from(value, inner));
    if (!isPlainObject(value)) return valueSource(value);
    const keys = Reflect.ownKeys({ ...value });
    return structure(
      keys.map((key) => inner(value[key])),
      keys,
    );
  }

  return convert(checkFunction('compose', callback as Callable, subject)(tools), 0);
}
