import { describe, type Fault } from '../errors.js';
import { type Name, quote, SERVICES_NAME, toName } from '../names.js';
import { callStrategy } from '../registration/factory.js';
import { itemSource } from '../registration/lists.js';
import type { Registry, Slot, Source } from '../registration/records.js';
import { contains, findBuiltin } from '../registration/registry.js';
import { strategyOf } from '../registration/settings.js';
import {
  type FaultSource,
  type Ref,
  ref,
  type Structure,
  structure,
  valueSource,
} from '../registration/sources.js';
import type { Parameter } from '../signature/parse.js';
import { readsMore, type Signature, signatureOf } from '../signature/signature.js';
import type { Callable } from '../values.js';
import { invalid } from './faults.js';
import { fillsKey, positionsOf } from './positions.js';

/** The source of an argument position that nothing fills. It passes `undefined`. */
export const GAP = /* @__PURE__ */ valueSource(undefined);

/**
 * Outside strict mode, the source of a `param()` or `prop()` that was never given a value. As in
 * di4js, such an argument is `null`.
 */
export const PLACEHOLDER = /* @__PURE__ */ valueSource(null);

export const faultSource = (fault: Fault, open = false): FaultSource => ({
  kind: 'fault',
  open,
  ...fault,
});

const COMPUTED_KEY = /* @__PURE__ */ faultSource(
  invalid('a computed key has no name. Use param() or a $inject list.'),
  true,
);

/**
 * The source of a slot. A `param()` or `prop()` that was never given a value is a fault in strict
 * mode, and `PLACEHOLDER` otherwise.
 */
export const slotSource = (registry: Registry, { source }: Slot): Source =>
  source ??
  (registry.options.strict
    ? faultSource({
        code: 'ERR_CHAIN_ORDER',
        reason: 'param() and prop() must be followed by val() or ref().',
      })
    : PLACEHOLDER);

/**
 * Applies the name transformer to the name of a parameter or property. A built-in name such as
 * `$signal` keeps its meaning unless its transformed name is registered. A child resolver may
 * register that name later, so the source gets the built-in as a `fallback`, and the choice is made
 * when the service is resolved.
 */
export function transformed(
  registry: Registry,
  written: string,
  toRef: (name: Name) => Ref,
): Source {
  const transformer = strategyOf(registry, 'transformer');
  const name = transformer ? callStrategy(transformer, 'transform', written) : written;
  const target = toName(name);
  const fallback = name !== written && findBuiltin(written) && toRef(written);
  if (target) return fallback ? { ...toRef(target), fallback } : toRef(target);
  return (
    fallback ||
    faultSource(invalid(`the name transformer made ${describe(name)} of ${quote(written)}.`))
  );
}

function inferred(registry: Registry, parameter: Parameter, inOptional?: boolean): Source {
  const { name, keys } = parameter;
  const optional = parameter.optional || inOptional;
  if (keys) {
    const read = keys.filter(
      (key) => key.name || (registry.options.strict && !key.optional && !optional),
    );
    const items = read.map((key) => (key.name ? inferred(registry, key, optional) : COMPUTED_KEY));
    const names = read.map((key) => key.name ?? '');
    return { ...structure(items, names), optional };
  }
  const absent = optional ? 'undefined' : registry.options.strict ? 'error' : 'null';
  if (name) return transformed(registry, name, (target) => ref(target, absent, name));
  return absent === 'error'
    ? faultSource(invalid('an array pattern has no name. Use param() or a $inject list.'), true)
    : optional
      ? GAP
      : valueSource(null);
}

/** Gives one key of a destructured parameter its own source. */
function withKey(whole: Source | undefined, key: string, source: Source): Structure<Source> {
  const { keys = [], items } = whole?.kind === 'structure' ? whole : structure<Source>([]);
  const others = (_: unknown, index: number): boolean => keys[index] !== key;
  return structure([...items.filter(others), source], [...keys.filter(others), key]);
}

/**
 * When `$services` goes to a destructured parameter such as `{ db, log }`, plans each key as a
 * dependency of its own.
 */
export function withServiceKeys(args: Source[], fn: Callable): Source[] {
  args.forEach((source, position) => {
    if (source.kind !== 'ref' || source.name !== SERVICES_NAME) return;
    const keys = signatureOf(fn).parameters[position]?.keys;
    // A computed key has no name to plan, so the function has to get the `$services` object itself.
    if (!keys?.every(({ name }) => name)) return;
    const items = keys.map(({ name, optional }) =>
      ref(name as string, optional ? 'undefined' : 'error'),
    );
    const planned = structure(
      items,
      items.map(({ name }) => name),
    );
    // The function may read keys that it does not name, so a last item without a key supplies
    // those.
    if (readsMore(fn, position)) items.push(ref(SERVICES_NAME));
    args[position] = { ...source, keys: planned };
  });
  return args;
}

/**
 * Decides where each argument of `fn` comes from. An explicit `param()` slot wins. Next comes an
 * item of `list`, which is the function's `$inject`, and last, if `byName` is set, the service that
 * is named like the parameter.
 */
export function planArguments(
  registry: Registry,
  fn: Callable,
  slots: Slot[] | undefined,
  byName: boolean,
  list: unknown[] | undefined,
): Source[] {
  // Arguments that are given in order can be planned without parsing the function's source text.
  const inOrder =
    !list &&
    !byName &&
    (slots ?? []).every(({ key }, index) => key === (slots?.[0]?.key === 0 ? index : undefined));
  const args = inOrder
    ? (slots ?? []).map((slot) => slotSource(registry, slot))
    : planInFull(registry, fn, slots, byName, list);
  return withServiceKeys(args, fn);
}

function planInFull(
  registry: Registry,
  fn: Callable,
  slots: Slot[] | undefined,
  byName: boolean,
  list: unknown[] | undefined,
): Source[] {
  const signature = (): Signature => signatureOf(fn);
  const args: (Source | undefined)[] = [...(list ?? [])].map(
    (item) =>
      itemSource(item) ??
      faultSource(invalid(`its $inject list must hold names, but has ${describe(item)}.`)),
  );
  if (byName) {
    const { parameters, unreadable } = signature();
    parameters.forEach((parameter, position) => {
      args[position] ??= inferred(registry, parameter);
    });
    while (registry.options.strict && unreadable && args.length < unreadable.length) {
      const reason = `the function ${unreadable.why}, so its parameter names cannot be read. Give it a list, or use withConstructor().`;
      args.push(faultSource(invalid(reason), true));
    }
  }

  if (!slots) return args as Source[];
  const positions = positionsOf(slots, signature);
  if (!Array.isArray(positions)) return [faultSource(positions)];
  slots.forEach((slot, index) => {
    const position = positions[index] as number;
    const source = slotSource(registry, slot);
    args[position] = fillsKey(slot, position, signature)
      ? withKey(args[position], slot.key as string, source)
      : source;
  });
  return Array.from(args, (source) => source ?? GAP);
}

/**
 * Whether a caller's own argument may take this position: nothing was wired to it explicitly, and
 * autowiring finds no registered service for it.
 */
function isFree(registry: Registry, source: Source): boolean {
  switch (source.kind) {
    case 'ref':
      return !!source.parameter && !source.fallback && !contains(registry, source.name);
    case 'structure':
      return 'optional' in source && source.items.every((item) => isFree(registry, item));
    case 'fault':
      return !!source.open;
    default:
      return source === GAP;
  }
}

/**
 * Puts a caller's `extra` arguments, in order, into the positions that the wiring leaves free, and
 * appends any that are left over.
 */
export function withArguments(registry: Registry, args: Source[], extra: unknown[]): Source[] {
  const waiting = extra.map(valueSource);
  return args
    .map((source) => (waiting.length && isFree(registry, source) && waiting.shift()) || source)
    .concat(waiting);
}
