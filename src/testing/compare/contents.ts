/** Reads all that can be seen of one object, without calling any of its getters or methods. */

import { isFunction } from '../../core.js';
import { builtInNameOf, classWith, prototypesOf, sourceOf } from './classes.js';

export type Parts = Map<PropertyKey, unknown>;

/** Stands for a property that has a getter or a setter, so that these functions are compared. */
export class Accessor {
  constructor(
    readonly get: unknown,
    readonly set: unknown,
  ) {}
}

/** What a built-in object holds apart from its properties. */
interface Inside {
  /** The value of a date, a URL and the like. */
  text?: string;
  bytes?: Uint8Array;
  /** The entries of a map whose keys can stand in a path. */
  entries?: Parts;
  /** By position: the members of a set, and the other entries of a map as `[key, value]`. */
  members?: Parts;
}

export interface Contents extends Inside {
  /** The nearest class among its prototypes. */
  type: object | undefined;
  /** The code of a function. */
  source: string | undefined;
  properties: Parts;
  /** Its prototype, if that is an ordinary object. pino and Express make one for each logger and router. */
  inherited: object | undefined;
}

/** Calls a getter of a built-in class, whatever the object's own class has in its place. */
const read = <T>(prototype: object, key: string, object: object): T =>
  Reflect.get(prototype, key, object);

const isKey = (key: unknown): key is PropertyKey => /^(string|number|symbol)$/.test(typeof key);

function insideMap(map: object): Inside {
  const entries: Parts = new Map();
  const members: Parts = new Map();
  for (const [position, [key, value]] of [...Map.prototype.entries.call(map)].entries()) {
    if (isKey(key)) entries.set(key, value);
    else members.set(position, [key, value]);
  }
  return { entries, members };
}

function insideHeaders(headers: object, prototype: object): Inside {
  const pairs = [...(prototype as Headers).entries.call(headers)];
  return { members: new Map(pairs.entries()) };
}

function insideView(view: object, prototype: object): Inside {
  const buffer = read<ArrayBuffer>(prototype, 'buffer', view);
  const offset = read<number>(prototype, 'byteOffset', view);
  return { bytes: new Uint8Array(buffer, offset, read<number>(prototype, 'byteLength', view)) };
}

function insideBuffer(buffer: object, prototype: object): Inside {
  const length = read<number>(prototype, 'byteLength', buffer);
  return { bytes: new Uint8Array(buffer as ArrayBuffer, 0, length) };
}

function insideBox(box: object, prototype: object): Inside {
  const value: unknown = prototype.valueOf.call(box);
  return { members: new Map([[0, value]]) };
}

/**
 * An array's length is implied by its items, so it is recorded only if the array ends with an empty
 * slot.
 */
function insideArray(array: object): Inside {
  const length: number = Object.getOwnPropertyDescriptor(array, 'length')?.value ?? 0;
  return length && !Object.hasOwn(array, length - 1) ? { text: `length ${length}` } : {};
}

const READERS = new Map<string | undefined, (object: object, prototype: object) => Inside>([
  ['Array', insideArray],
  ['Map', insideMap],
  ['Set', (set) => ({ members: new Map([...Set.prototype.values.call(set)].entries()) })],
  ['WeakRef', (ref) => ({ members: new Map([[0, WeakRef.prototype.deref.call(ref)]]) })],
  ['Date', (date) => ({ text: new Date(Date.prototype.getTime.call(date)).toJSON() ?? 'invalid' })],
  ['RegExp', (pattern) => ({ text: String(new RegExp(pattern as RegExp)) })],
  ['URL', (url, prototype) => ({ text: read(prototype, 'href', url) })],
  ['URLSearchParams', (query, prototype) => ({ text: prototype.toString.call(query) })],
  ['Headers', insideHeaders],
  ['TypedArray', insideView],
  ['DataView', insideView],
  ['ArrayBuffer', insideBuffer],
  ['SharedArrayBuffer', insideBuffer],
  ['Number', insideBox],
  ['String', insideBox],
  ['Boolean', insideBox],
  ['BigInt', insideBox],
  ['Symbol', insideBox],
]);

/**
 * The keys of Node's bookkeeping on timers, promises, sockets and async contexts. They only record
 * when the object was created, so they always differ.
 */
const NODE_NOTES =
  /^(_idle(Start|Prev|Next)|kResourceStore|Symbol\((asyncId|triggerId|(trigger_)?async_id_symbol|kResourceStore)\))$/;

function propertiesOf(object: object, builtIns: (string | undefined)[]): Parts {
  const properties: Parts = new Map();
  // A typed array has a key for each of its elements, which may be many millions.
  if (builtIns.includes('TypedArray')) return properties;
  const isArray = Array.isArray(object);
  // The stack of an error names the container that made it.
  const leftOut = isArray ? 'length' : builtIns.includes('Error') && 'stack';
  for (const key of Reflect.ownKeys(object)) {
    if (key === leftOut || NODE_NOTES.test(String(key))) continue;
    const { get, set, value } = Object.getOwnPropertyDescriptor(object, key) ?? {};
    const isIndex = isArray && /^(0|[1-9]\d{0,9})$/.test(String(key));
    properties.set(isIndex ? Number(key) : key, get || set ? new Accessor(get, set) : value);
  }
  return properties;
}

/** Throws if the object cannot be read, such as a revoked proxy or a proxy around a map. */
export function contentsOf(object: object): Contents {
  const prototypes = prototypesOf(object);
  const builtIns = prototypes.map(builtInNameOf);
  const type = prototypes.map(classWith).find(Boolean);
  const properties = propertiesOf(object, builtIns);
  const [prototype] = prototypes;
  const inherited = prototype && !classWith(prototype) ? prototype : undefined;
  const at = builtIns.findLastIndex((name) => READERS.has(name));
  return {
    type,
    source: isFunction(object) ? sourceOf(object) : undefined,
    properties,
    inherited,
    ...READERS.get(builtIns[at])?.(object, prototypes[at] as object),
  };
}
