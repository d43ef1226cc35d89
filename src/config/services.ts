import {
  type Call,
  type HookName,
  isPlainObject,
  LIFETIMES,
  type Lifetime,
  type Members,
  needsCommit,
  Registration,
  type Registry,
  ref,
  suggest,
} from '../core.js';
import { type ReadInline, readArguments, readSource } from './markers.js';
import type { Place } from './problems.js';
import { readMaker } from './type-names.js';

const HOOKS: HookName[] = ['init', 'pause', 'resume', 'commit', 'afterCommit', 'dispose'];
const INLINE_KEYS = ['class', 'factory', 'args', 'properties', 'calls', 'lifetime', ...HOOKS];
const NAMED_KEYS = [...INLINE_KEYS, 'alias', 'eager', 'start', 'tags'];

export interface Reader {
  registry: Registry;
  types: object;
}

function memberName(name: unknown, place: Place): string {
  if (name === '__proto__') place.report('__proto__ is not an ordinary member. Choose another.');
  return place.name(name) ?? '';
}

function readCall(value: unknown, place: Place, inline: ReadInline): Call {
  const call = place.object(value, ['method', 'args']);
  return {
    key: call ? memberName(call.method, place.at('method')) : '',
    params: readArguments(call?.args, place.at('args'), inline),
  };
}

function readHooks(into: Registration, service: Members, place: Place, inline: ReadInline): void {
  for (const name of [...HOOKS, 'start'] as const) {
    const value = service[name];
    if (value === undefined) continue;
    let hook: Call['key'] | false = false;
    if (isPlainObject(value)) {
      const call = readCall(value, place.at(name), inline);
      // The arguments are wired like a method's, so they are built first and disposed later.
      into.calls = [...(into.calls ?? []), { ...call, hook: name }];
      hook = call.key;
    } else if (value !== false || name !== 'dispose') hook = memberName(value, place.at(name));
    into.hooks = { ...into.hooks, [name]: hook };
  }
  if (needsCommit(into.hooks)) into.owner.options.hasCommitHooks = true;
}

function readLifetime(
  into: Registration,
  { lifetime, start, commit, afterCommit, eager = start !== undefined }: Members,
  place: Place,
): void {
  if (typeof eager !== 'boolean') place.at('eager').expected('true or false', eager);
  if (start !== undefined && eager === false)
    place.at('eager').report('"start" makes a service eager. Drop one.');
  into.eager = eager === true;
  into.lifetime = (lifetime ?? (into.eager ? 'singleton' : 'transient')) as Lifetime;
  if (lifetime === null || !LIFETIMES.includes(into.lifetime)) {
    const advice = suggest(lifetime, LIFETIMES);
    place.at('lifetime').report(`a lifetime is one of: ${LIFETIMES.join(', ')}.${advice}`);
  } else if (into.eager && into.lifetime !== 'singleton') {
    place
      .at('lifetime')
      .report('an eager service is a singleton. Drop "eager" and "start", or "lifetime".');
  } else if ((commit ?? afterCommit) !== undefined && into.lifetime !== 'scoped') {
    place
      .at(commit === undefined ? 'afterCommit' : 'commit')
      .report('only a scoped service is committed. Add "lifetime": "scoped".');
  }
}

function readWiring(into: Registration, service: Members, place: Place, reader: Reader): void {
  const inline: ReadInline = (definition, at) => {
    const { class: type, factory } = isPlainObject(definition) ? definition : ({} as Members);
    const label = [type, factory].find((each) => typeof each === 'string') ?? 'service';
    return readService(`(new ${label})`, definition, at, reader, INLINE_KEYS);
  };
  const { args, properties, calls } = service;
  if (args !== undefined) into.params = readArguments(args, place.at('args'), inline);
  into.props = place.at('properties').entries(properties, (value, at, key) => ({
    key: memberName(key, at),
    source: readSource(value, at, inline),
  }));
  into.calls = place.at('calls').items(calls, (call, at) => readCall(call, at, inline));
  readHooks(into, service, place, inline);
  readLifetime(into, service, place);
}

/**
 * Turns a service's definition into a registration. The registration is valid only if no problem
 * was reported.
 */
export function readService(
  name: string,
  definition: unknown,
  place: Place,
  reader: Reader,
  keys = NAMED_KEYS,
): Registration {
  const registration = new Registration(name, reader.registry);
  registration.origin = 'config';
  const isAlias =
    keys === NAMED_KEYS && isPlainObject(definition) && definition.alias !== undefined;
  const service = place.object(definition, isAlias ? ['alias', 'tags'] : keys);
  if (!service) return registration;

  const tags = place.at('tags').items(service.tags, (tag, at) => at.name(tag) ?? '');
  if (tags.length) registration.tags = [...new Set(tags)];
  if (isAlias) {
    registration.provider = ref(place.at('alias').name(service.alias) ?? '');
    return registration;
  }
  const [key, other] = ['class', 'factory'].filter((each) => service[each] !== undefined);
  if (!key || other) {
    place.report(
      `give exactly one of "class"${keys === NAMED_KEYS ? ', "alias"' : ''} and "factory".`,
    );
  } else {
    const kind = key === 'class' ? 'class' : 'function';
    const maker = readMaker(kind, service[key], place.at(key), reader.types);
    if (maker) registration.provider = maker;
  }
  readWiring(registration, service, place, reader);
  return registration;
}
