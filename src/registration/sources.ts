import type { Fault } from '../errors.js';
import type { Name } from '../names.js';

export class ValueSource {
  readonly kind = 'value';
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

export interface Ref {
  kind: 'ref';
  name: Name;
  /** What happens if the name is not registered: an error, or the value to pass instead. */
  absent: 'error' | 'undefined' | 'null' | 'item';
  /** When `absent` is `'item'`: the item as the user wrote it in `[...dependencies, function]`. */
  item?: unknown;
  /** On `$services` for a destructured parameter: one reference for each key that is read. */
  keys?: Structure<Ref>;
  /**
   * On a transformed built-in name such as `shop.$signal`: the built-in to use if the transformed
   * name is not registered.
   */
  fallback?: Ref;
  /** The parameter that autowiring took the name from. `undefined` if the user gave the name. */
  parameter: string | undefined;
}

export interface Lazy {
  kind: 'lazy';
  name: Name;
}

/** A value that is created for the resolver which builds the service, such as `unitOfWork()`. */
export interface Bound {
  kind: 'bound';
  /** The names that the value resolves later, in a scope below that resolver. */
  names: readonly Name[];
  bindTo(resolver: unknown): unknown;
}

export interface Structure<Item> {
  kind: 'structure';
  /**
   * For an object, the key of each item. One extra item, if there is one, supplies all other keys.
   * For an array, `undefined`.
   */
  keys: PropertyKey[] | undefined;
  items: Item[];
  /** If all items are `undefined`, pass `undefined`, so that the parameter's default applies. */
  optional?: boolean | undefined;
}

/** A position that cannot be filled. If it is `open`, a caller's own argument may still take it. */
export interface FaultSource extends Fault {
  kind: 'fault';
  open?: boolean;
}

export const valueSource = (value: unknown): ValueSource => new ValueSource(value);

export const ref = (name: Name, absent: Ref['absent'] = 'error', parameter?: string): Ref => ({
  kind: 'ref',
  name,
  absent,
  parameter,
});

export const structure = <Item>(items: Item[], keys?: PropertyKey[]): Structure<Item> => ({
  kind: 'structure',
  keys,
  items,
});

/** The value to pass for a name that is not registered, when that is not an error. */
export const standIn = ({ absent, item }: Ref): unknown =>
  absent === 'item' ? item : absent === 'null' ? null : undefined;

/** Builds the array or object that a structure describes from the values of its items. */
export function assemble({ keys, optional }: Structure<unknown>, values: unknown[]): unknown {
  if (!keys) return values;
  if (optional && values.every((value) => value === undefined)) return undefined;
  let object: Record<PropertyKey, unknown> = {};
  keys.forEach((key, index) => {
    // Assigning to `__proto__` would set the prototype; a computed key defines a property.
    if (key === '__proto__') object = { ...object, [key]: values[index] };
    else object[key] = values[index];
  });
  const others = values[keys.length] as Record<PropertyKey, unknown> | undefined;
  if (!others) return object;
  return new Proxy(others, {
    get: (_, key) => (key in object || !(key in others) ? object : others)[key],
  });
}
