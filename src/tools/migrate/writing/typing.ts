/**
 * Chooses the type for each token and string name: the type that its dependants expect, or else the
 * type that its providers give.
 */

import { placeOfClass } from '../../analysis/old-containers/classes.js';
import { type Need, orUnclear, Unclear } from '../../analysis/old-containers/model.js';
import { distinct, guarded } from '../../source/collections.js';
import { isClassNode } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { type Type, typeAt, typeOfValue, unfolded } from '../../source/types.js';
import type { Key, Link, Service } from '../planning/model.js';
import type { Copier } from './copier.js';
import type { Layout } from './layout.js';
import type { Names } from './names.js';

const joined = (types: string[], operator: string): string =>
  types
    .map((type) => (types.length > 1 && /[|&]|=>/.test(type) ? `(${type})` : type))
    .join(` ${operator} `);

export class Typing {
  readonly #names: Names;
  readonly #copier: Copier;
  readonly #layout: Layout;

  constructor(names: Names, copier: Copier, layout: Layout) {
    this.#names = names;
    this.#copier = copier;
    this.#layout = layout;
  }

  of(key: Key): string {
    const services = distinct([...key.services, ...key.links.flatMap(({ targets }) => targets)]);
    // If only aliases depend on the key, use its classes' exact types. An alias accepts any subtype
    // anyway.
    const isOnlyAliased = key.links.every(
      ({ user }) => !user || user.old.provider?.kind === 'alias',
    );
    const isPlain = services.every(
      ({ old, tags }) => old.provider?.kind === 'class' && !old.type && !tags.size,
    );
    const expected = isOnlyAliased && isPlain ? [] : this.#expectedOf(key);
    if (expected.length) return joined([joined(expected, '&'), ...absencesOf(key, services)], '|');
    const given = distinct(services.map((service) => this.#givenBy(service) ?? 'unknown'));
    if (given.length && !given.includes('unknown')) return joined(given, '|');
    // An untyped dependant infers its type from where it passes the service on, so it needs `any`.
    return isOnlyAliased ? 'unknown' : 'any';
  }

  #try(write: () => string): string | undefined {
    const text = orUnclear(write);
    return text instanceof Unclear ? undefined : text;
  }

  #written({ code }: Type): string | undefined {
    return code && this.#try(() => this.#copier.copy(code, 'type'));
  }

  #expectedOf(key: Key): string[] {
    const declared = key.services.flatMap(
      ({ old }) => (old.type?.kind !== 'any' && old.type && this.#written(old.type)) || [],
    );
    const tags = distinct(key.services.flatMap(({ tags }) => [...tags]));
    const links = [key, ...tags].flatMap((each) => each.links).filter(({ user }) => user);
    // The same type may be written in many files. Copy it from the first file where that succeeds.
    const byType = new Map<string, string | undefined>();
    for (const link of links) {
      const type = expectedBy(link);
      if (type && !byType.get(type.key))
        byType.set(type.key, this.#written(type) ?? this.#through(link));
    }
    const aliases = links.flatMap(
      ({ user }) => (user?.old.provider?.kind === 'alias' && user.key) || [],
    );
    const passedOn = aliases.flatMap((alias) =>
      alias.name.kind === 'class' && alias.variant === undefined
        ? (this.#instanceOf(alias.name) ?? [])
        : (guarded(alias, () => this.#expectedOf(alias)) ?? []),
    );
    const commonly = distinct(declared).length === 1 ? declared : [];
    return distinct([
      ...commonly,
      ...(commonly.length ? [] : this.#ofToken(key.name)),
      ...[...byType.values()].flatMap((text) => text ?? []),
      ...passedOn,
    ]);
  }

  /** The `T` of a symbol that is declared as an `InjectionToken<T>` or a `ServiceIdentifier<T>`. */
  #ofToken({ annotation }: Thing): string[] {
    const { thing, args } = typeAt(annotation);
    const isToken = /^(InjectionToken|ServiceIdentifier)$/.test(thing?.name ?? '');
    const type = isToken && args[0]?.kind !== 'any' && args[0] && this.#written(args[0]);
    return type ? [type] : [];
  }

  /**
   * Refers to a type that cannot be imported through its class, as in
   * `ConstructorParameters<typeof Car>[0]`.
   */
  #through({ need, user }: Link): string | undefined {
    const [provider, recipe] = [user?.old.provider, user?.recipe];
    const property = recipe?.properties.find((each) => each.need === need);
    if (provider?.kind !== 'class' || !recipe) return undefined;
    return this.#try(() => {
      const type = `typeof ${this.#names.of(provider.type, 'value', need.at)}`;
      const [helper, index] = property
        ? ['InstanceType', this.#layout.quoted(property.key)]
        : ['ConstructorParameters', recipe.args.indexOf(need)];
      const whole = `${this.#names.global(helper)}<${type}>[${index}]`;
      return `${this.#names.global('NonNullable')}<${whole}>${need.isMany ? '[number]' : ''}`;
    });
  }

  #instanceOf(type: Thing): string | undefined {
    const at = placeOfClass(type);
    return this.#try(() => {
      const name = this.#names.of(type, 'type', at);
      const count = (isClassNode(at.node) && at.node.typeParameters?.params.length) || 0;
      return count ? `${name}<${Array(count).fill('any').join(', ')}>` : name;
    });
  }

  #givenBy(service: Service): string | undefined {
    const { provider } = service.old;
    if (service.doubt || !provider) return undefined;
    if (provider.kind === 'class') return this.#instanceOf(provider.type);
    if (provider.kind === 'alias') {
      const key = service.links.get(provider.target)?.key as Key;
      return key.name.kind === 'class'
        ? this.#instanceOf(key.name)
        : guarded(service, () => this.of(key));
    }
    const type = provider.kind === 'value' ? typeOfValue(provider.value) : undefined;
    if (type?.thing?.kind === 'class') return this.#instanceOf(type.thing);
    return type?.kind === 'primitive' ? type.key : undefined;
  }
}

/** The type that a parameter or a property expects of a single service: `Db` for a list `Db[]`. */
function expectedBy({ need }: Link): Type | undefined {
  const whole = need.type && unfolded(need.type);
  // The `T` of `getAll<T>()` is that of one service.
  const isList = need.isMany && need.at.node.type !== 'CallExpression';
  const type = isList ? whole?.kind === 'array' && whole.args[0] : need.type;
  return type && type.kind !== 'any' ? type : undefined;
}

/** Adds `null` or `undefined` to a factory's type, if every dependant of the service accepts it. */
function absencesOf({ links }: Key, services: Service[]): string[] {
  const needs = links.flatMap(({ need, user }) => (user ? need : []));
  const hasFactory = services.some(({ old }) =>
    /^(factory|function)$/.test(old.provider?.kind ?? ''),
  );
  const isAllowed = (allows: (need: Need) => boolean | undefined): boolean =>
    hasFactory && needs.length > 0 && needs.every((need) => !need.isOptional && allows(need));
  return [
    ...(isAllowed(({ type }) => type?.mayBeNull) ? ['null'] : []),
    ...(isAllowed(({ type, at }) => type?.mayLack || ('mayLack' in at && !!at.mayLack))
      ? ['undefined']
      : []),
  ];
}
