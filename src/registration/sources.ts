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
  /** What stands in for the name where it is not registered. */
  absent: 'error' | 'undefined' | 'null' | 'item';
  /** With `item`: what was written in the array. */
  item?: unknown;
  /** On `$services`: what it stands for, when it goes to a destructured parameter. */
  keys?: Structure<Ref>;
  /** On a transformed built-in name, such as `shop.$signal`: the built-in, for where that name is unknown. */
  fallback?: Ref;
  /** The parameter that the name was read from, if it was not written out. */
  parameter: string | undefined;
}

export interface Lazy {
  kind: 'lazy';
  name: Name;
}

/** A value that is made for the resolver which builds the service, as `unitOfWork()` is. */
export interface Bound {
  kind: 'bound';
  /** What it resolves later, in a scope below that resolver. */
  names: readonly Name[];
  bindTo(resolver: unknown): unknown;
}

export interface Structure<Item> {
  kind: 'structure';
  /** An object's keys, one per item; a further item has the other keys. An array has none. */
  keys: PropertyKey[] | undefined;
  items: Item[];
  /** With nothing in it, it gives way to the parameter's default value. */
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

/** The value of an unregistered name that is not an error. */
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
