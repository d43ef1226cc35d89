/** A value stored on other objects, with the `get` and `set` of a `WeakMap`. */
export interface HiddenField<T> {
  get(object: object): T | undefined;
  set(object: object, value: T): void;
}

/**
 * Keeps a value in a private field of someone else's object, where no code can see it. A `WeakMap`
 * entry for each request costs several times as much, mostly in the garbage collector.
 */
export function hiddenField<T>(): HiddenField<T> {
  // Newer engines refuse to add even a private field to a frozen object.
  const ofFrozen = new WeakMap<object, T>();
  class Existing {
    constructor(object: object) {
      // biome-ignore lint/correctness/noConstructorReturn: the subclass adds its field to this object
      return object;
    }
  }
  return class Field extends Existing {
    #value: T | undefined;

    static get(object: object): T | undefined {
      return #value in object ? object.#value : ofFrozen.get(object);
    }

    static set(object: object, value: T): void {
      if (#value in object) object.#value = value;
      else if (Object.isExtensible(object)) new Field(object).#value = value;
      else ofFrozen.set(object, value);
    }
  };
}
