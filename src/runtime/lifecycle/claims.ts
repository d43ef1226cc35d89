/**
 * Which lifecycle holds an object. It is kept as an id, so that no object keeps a scope alive, and in a
 * private field of the object, which no code can see. A `WeakMap` entry per request costs several
 * times as much, and its table stays megabytes large after the children are gone.
 */

/** Makes a subclass add its fields to an existing object. */
const Existing = class {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above
    return object;
  }
};

/** Newer engines refuse to add even a private field to a frozen object. */
const ofFrozen = new WeakMap<object, number>();

/** An id of 0 means no owner. */
export class Owned extends Existing {
  #owner = 0;

  static ownerOf(object: object): number {
    if (#owner in object) return object.#owner;
    return (!Object.isExtensible(object) && ofFrozen.get(object)) || 0;
  }

  static assign(object: object, id: number): void {
    if (#owner in object) object.#owner = id;
    else if (Object.isExtensible(object)) new Owned(object).#owner = id;
    else ofFrozen.set(object, id);
  }
}
