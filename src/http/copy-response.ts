import type { Unchecked } from '../resolver/types/common.js';
import { isFunction } from '../values.js';
import { givenToHono } from './probes.js';

/**
 * Whether `response` is an instance of a real subclass. Some servers use a stand-in that inherits
 * from `Response` without being one.
 */
function isOfSubclass(response: Response): boolean {
  if (!(Object.getPrototypeOf(response) instanceof Response)) return false;
  try {
    return typeof Reflect.get(Response.prototype, 'status', response) === 'number';
  } catch {
    return false;
  }
}

/**
 * Describes a property that forwards to `original`, because the copy lacks the private fields that
 * the member may use.
 */
function forwarded(original: Unchecked, key: PropertyKey, isMethod: boolean): PropertyDescriptor {
  return {
    configurable: true,
    get: () => (isMethod ? original[key].bind(original) : original[key]),
    set: (value) => Reflect.set(original, key, value),
  };
}

function standardMember(key: PropertyKey): PropertyDescriptor | undefined {
  for (let owner = Response.prototype; owner; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, key)) return Object.getOwnPropertyDescriptor(owner, key);
  }
  return undefined;
}

/**
 * Copies a response with another body. The copy of a subclass instance, such as a `NextResponse`,
 * keeps its class and its members.
 */
export function copyResponse(original: Response, body: ReadableStream): Response {
  // Reading the headers of Hono's stand-in would add a content type.
  const given = givenToHono(original);
  const copy = new Response(body, given ? { status: given[0], headers: given[2] } : original);
  if (!isOfSubclass(original)) return copy;
  const subclass = Object.getPrototypeOf(original);
  const members: PropertyDescriptorMap = {};
  for (let owner = subclass; owner !== Response.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const key of Reflect.ownKeys(owner)) {
      if (key === 'constructor') continue;
      const isMethod = isFunction(Object.getOwnPropertyDescriptor(owner, key)?.value);
      members[key] = standardMember(key) ?? forwarded(original, key, isMethod);
    }
  }
  const fieldsOf = Object.getOwnPropertyDescriptors;
  Object.defineProperties(copy, { ...members, ...fieldsOf(original), ...fieldsOf(copy) });
  return Object.setPrototypeOf(copy, subclass);
}
