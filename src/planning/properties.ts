import type { Registry, Source } from '../registration/records.js';
import { contains } from '../registration/registry.js';
import { ref } from '../registration/sources.js';
import { signatureOf } from '../signature/signature.js';
import { isFunction, isObject, type Members } from '../values.js';
import { PLACEHOLDER, transformed } from './arguments.js';
import type { Member, Plan } from './plan.js';

/** Read-only properties and inherited methods are never filled by name. */
export function isFillable(object: Members, key: string): boolean {
  for (let level = object; level; level = Object.getPrototypeOf(level)) {
    const found = Object.getOwnPropertyDescriptor(level, key);
    if (found)
      return !!(found.set || (found.writable && (level === object || !isFunction(found.value))));
  }
  return false;
}

/** The source for autowiring the property `key`, or `undefined` if no service has that name. */
export function sourceForProperty(registry: Registry, key: string): Source | undefined {
  const source = transformed(registry, key, ref);
  return source.kind !== 'ref' || contains(registry, source.name) ? source : source.fallback;
}

/**
 * The enumerable properties of `object` that are named like a service, except those for which
 * `leave` returns true.
 */
export function propertiesByName(
  registry: Registry,
  object: Members,
  leave: (key: string) => boolean,
): Member[] {
  const members: Member[] = [];
  for (const key in object) {
    const source = sourceForProperty(registry, key);
    if (source && isFillable(object, key) && !leave(key)) members.push({ key, source });
  }
  return members;
}

/**
 * Whether the property's value, `held`, came from a constructor argument. Autowiring must not
 * overwrite such a property.
 */
function cameFromConstructor(plan: Plan, args: unknown[], key: string, held: unknown): boolean {
  if (held === undefined || held === null) return false;
  const { parameters } = signatureOf(plan.type);
  const gave = (name: unknown, source: Source | undefined, value: unknown): boolean =>
    (name === key && source !== PLACEHOLDER) || (value === held && isObject(held));
  return args.some((value, position) => {
    const source = plan.args[position];
    return (
      gave(parameters[position]?.name, source, value) ||
      parameters[position]?.keys?.some(
        ({ name }) => isObject(value) && gave(name, source, value[name as string]),
      )
    );
  });
}

/**
 * The members to inject: the properties that autowiring finds on `instance`, then the plan's own.
 */
export function membersOf(
  registry: Registry,
  plan: Plan,
  instance: unknown,
  args: unknown[],
): Member[] {
  if (!plan.fillsProperties || !isObject(instance)) return plan.members;
  return propertiesByName(
    registry,
    instance,
    (key) =>
      plan.members.some((member) => member.key === key && !member.call) ||
      cameFromConstructor(plan, args, key, instance[key]),
  ).concat(plan.members);
}
