import type { Name } from '../names.js';
import { type Factory, isBasicType, type Transformer } from '../registration/factory.js';
import type { Call, Maker, Registration, Registry, Source } from '../registration/records.js';
import { strategyOf } from '../registration/settings.js';
import { structure } from '../registration/sources.js';
import { injectionList, isClass } from '../signature/signature.js';
import type { Callable } from '../values.js';
import type { Writable } from '../writable.js';
import { faultSource, PLACEHOLDER, planArguments, slotSource } from './arguments.js';
import { invalid } from './faults.js';

/** A property to set or, with `call`, a method to call with an array of values. */
export interface Member {
  key: Name;
  source: Source;
  call?: Call;
  /** The instance need not have the property yet. */
  create?: boolean;
}

/**
 * Where each argument and property of a registration comes from. A plan refers to other services
 * only by name, so it is valid for every resolver with the same autowiring and settings, even one
 * that overrides those services.
 */
export interface Plan {
  type: Callable;
  /** The function that returns the instance. If it is `undefined`, `type` is called with `new`. */
  call: Callable | undefined;
  args: Source[];
  members: Member[];
  /** The instance's own enumerable properties are filled by name as well. */
  fillsProperties: boolean;
  /** Creates the instance in place of `new`. */
  factory: Factory | undefined;
  autowired: boolean;
  transformer: Transformer | undefined;
  revision: number;
  /** The names of the dependencies. They are cached here when an interceptor first needs them. */
  names?: Name[];
}

export function keepPlan(
  registration: Writable<Registration, 'plan'>,
  plan: Plan | undefined,
): void {
  registration.plan = plan;
}

function isConstructor(type: Callable): boolean {
  try {
    // A bound class has no prototype, so only trying `new` can tell it from an arrow function.
    return !!(type.prototype || Reflect.construct(Object, [], type));
  } catch {
    return false;
  }
}

export function planMembers(registry: Registry, registration: Registration): Member[] {
  const { props = [], calls = [], origin } = registration;
  const create = registry.options.strict || origin === 'config';
  return [
    ...props.map((slot) => ({
      key: slot.key as Name,
      source: slotSource(registry, slot),
      create,
    })),
    ...calls.map((call) => ({
      key: call.key,
      source: structure(call.params.map((slot) => slotSource(registry, slot))),
      call,
    })),
  ];
}

/**
 * Whether `prop()` named this property but gave it no value. Such a property must exist on the
 * instance, but is not assigned.
 */
export const isUnfilled = (member: Member): boolean => member.source === PLACEHOLDER;

function argumentsOf(
  registry: Registry,
  { params, provider, listed, inner }: Registration,
  type: Callable,
  factory: Factory | undefined,
): Source[] {
  const { strict } = registry.options;
  const usesNew = provider.kind === 'class' && !factory;
  if (usesNew && (!isConstructor(type) || (!strict && isBasicType(type)))) {
    return [faultSource(invalid('as() cannot instantiate this function. Use asFunction().'))];
  }
  if (provider.kind === 'function' && !factory && isClass(type)) {
    const reason = inner
      ? 'a decorator cannot be a class. Use a function.'
      : 'asFunction() cannot call a class. Use as().';
    return [faultSource(invalid(reason))];
  }
  if (listed || (strict && params?.length === 0))
    return planArguments(registry, type, params, false, undefined);
  const list = injectionList(type);
  const args = planArguments(registry, type, params, registry.autowired, list);
  if (strict && !args.length && !registry.autowired && !factory && type.length && !list) {
    const reason =
      'it takes arguments, but nothing says what to pass. Give it a list (see fluent-di wire), or use withConstructor(), a $inject list or autowired().';
    return [faultSource(invalid(reason), true)];
  }
  return args;
}

/** The plan for making `registration`, whose class or function is `type`, from `registry`. */
export function planOf(registry: Registry, registration: Registration, type: Callable): Plan {
  const { autowired } = registry;
  const { revision, plan: known } = registration;
  const transformer = strategyOf(registry, 'transformer');
  const { kind, self } = registration.provider as Maker;
  const usesClass = kind === 'class';
  const factory = registration.factory ?? (usesClass ? strategyOf(registry, 'factory') : undefined);
  if (
    known?.type === type &&
    known.autowired === autowired &&
    known.revision === revision &&
    known.transformer === transformer &&
    known.factory === factory
  ) {
    return known;
  }
  const plan: Plan = {
    type,
    call: usesClass ? undefined : self ? (type.bind(self) as Callable) : type,
    args: argumentsOf(registry, registration, type, factory),
    members: planMembers(registry, registration),
    fillsProperties: usesClass && !registration.listed && autowired && !registry.options.strict,
    factory,
    autowired,
    transformer,
    revision,
  };
  keepPlan(registration, plan);
  return plan;
}
