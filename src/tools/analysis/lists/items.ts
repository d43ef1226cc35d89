/**
 * Finds the list items that could fill a parameter, going by its decorators, its type and its name.
 */

import { addTo, distinct } from '../../source/collections.js';
import { attempt } from '../../source/files.js';
import { cannotFit, standIns } from '../../source/fitting.js';
import type { Parameter } from '../../source/parameters.js';
import { stringIn } from '../../source/syntax.js';
import { stringThing, type Thing } from '../../source/things.js';
import {
  ANY,
  agree,
  classLine,
  named,
  simple,
  supertypes,
  type Type,
  tokenCall,
  tokenType,
  unfolded,
  unfoldings,
} from '../../source/types.js';
import { isResolverType } from '../survey/receivers.js';
import { classOf, nameAt, type Registration } from '../survey/registrations.js';
import type { SymbolNames } from './symbols.js';
import { takesUnit } from './units.js';

/**
 * A candidate for a list: a service name and its wrapper, such as `Db` and `lazy` for `lazy(Db)`.
 */
export interface Item {
  name: Thing;
  wrapper?: 'optional' | 'lazy' | 'tagged' | undefined;
  /**
   * The item fits, but nothing shows that the user means it. So `wire` asks rather than writes it.
   */
  isGuess?: boolean;
}

export const isBuiltIn = ({ kind, name }: Thing): boolean =>
  kind === 'string' && /^\$(resolver|services|consumer|signal)$/.test(name);

const plainly = (name: string): string => name.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();

const descriptionOf = (token: Thing): string | undefined =>
  stringIn(tokenCall(token)?.node.arguments[0]);

/**
 * Whether a service has the parameter's name, ignoring case and separators: `DB_URL` and `dbUrl`.
 */
export function isNamesake(name: Thing, parameter: Parameter): boolean {
  const description = descriptionOf(name);
  return (
    !!parameter.name &&
    [name.name, description ?? ''].map(plainly).includes(plainly(parameter.name))
  );
}

interface IndexEntry {
  type: Type;
  name: Thing;
  order: number;
}

const headOf = ({ thing, key }: Type): string => (thing ? `#${thing.id}` : key);

/** Looks up registered names by the type that they resolve to. */
class Index {
  readonly #byHead = new Map<string, IndexEntry[]>();
  /** A finer index, so that a `Repo<Cat>` is not compared with a thousand other repositories. */
  readonly #byFirstArgument = new Map<string, IndexEntry[]>();
  #count = 0;

  add(types: Type[], name: Thing): void {
    for (const type of types.filter(({ kind }) => kind !== 'any')) {
      const entry = { type, name, order: this.#count++ };
      const [first = ANY] = type.args;
      addTo(this.#byHead, headOf(type), entry);
      addTo(this.#byFirstArgument, `${headOf(type)} ${first.key}`, entry);
    }
  }

  #candidatesFor(type: Type): IndexEntry[] {
    const [first = ANY] = type.args;
    if (first.kind === 'any') return this.#byHead.get(headOf(type)) ?? [];
    return [first, ANY]
      .flatMap(({ key }) => this.#byFirstArgument.get(`${headOf(type)} ${key}`) ?? [])
      .sort((a, b) => a.order - b.order);
  }

  get(type: Type): Thing[] {
    const entries = this.#candidatesFor(type).filter(
      (each) => !type.thing || agree(each.type, type),
    );
    return distinct(entries.map(({ name }) => name));
  }
}

const DECORATORS = /^([iI]nject|injectAll|multiInject|[oO]ptional)$/;

/**
 * A parameter decorator that we do not understand, such as `@named`. With one, the parameter's type
 * cannot be trusted to choose the item.
 */
export function strangeDecoratorOf({
  decorators,
}: Parameter): Parameter['decorators'][number] | undefined {
  return decorators.find(
    ({ name, args: [first] }) => !DECORATORS.test(name) || (first && !attempt(() => nameAt(first))),
  );
}

export const injectedBy = ({ decorators }: Parameter): Item | undefined => {
  const decorator = decorators.find(({ name, args }) => /inject/i.test(name) && args.length);
  const name = decorator?.args[0] && nameAt(decorator.args[0]);
  return name && { name, wrapper: /^inject$/i.test(decorator.name) ? undefined : 'tagged' };
};

/** Whether a parameter should get `unitOfWork(…)`, unless a function of its type is registered. */
export const asksForUnit = (parameter: Parameter): boolean =>
  takesUnit(parameter) && !strangeDecoratorOf(parameter) && !injectedBy(parameter);

/** Whether a type contains a named type. `Db[]` does, and `string[]` does not. */
export const isSpecific = ({ thing, args }: Type): boolean => !!thing || args.some(isSpecific);

/** Whether a type is computed, like `Db['query']` or `typeof config`. Only a token can match it. */
export const isComputed = (type: Type): boolean => type.kind === 'other' && isSpecific(type);

/**
 * The class type of a registration's service: the class that it builds, or else the class that is
 * its name. The latter takes its type arguments from the given value, if that shows them.
 */
function instanceOf(registration: Registration): Type | undefined {
  const { name, gives } = registration;
  const built = classOf(registration);
  if (built || name?.kind !== 'class') return built;
  const given = gives?.();
  return given?.thing === name ? given : named(name);
}

/** An index of one resolver's registrations, for finding the services that fit a parameter. */
export class Catalogue {
  readonly #byName = new Map<Thing, Registration[]>();
  readonly #tagNames = new Set<Thing>();
  /** The tokens among the registered names and tags, by their description. */
  readonly #byDescription = new Map<string, Thing[]>();
  readonly #tokens = new Index();
  readonly #tags = new Index();
  /**
   * Registered names by type. `#builders`: the class that is built, and its base classes.
   * `#implementers`: everything that this class extends or implements. `#givers`: the type of a
   * value or of a function's result.
   */
  readonly #builders = new Index();
  readonly #implementers = new Index();
  readonly #givers = new Index();
  /**
   * The names that are declared to resolve to a generic type such as `Repo<Cat>`, by that type's
   * key.
   */
  readonly #specialists = new Map<string, Thing[]>();
  /** The catalogue without the registrations that `--add` made. */
  readonly #original: Catalogue | undefined;
  readonly #isSupplied: (name: Thing) => boolean;
  readonly #symbolNames: SymbolNames;
  readonly isSmall: boolean;

  /**
   * `isSupplied` tells whether a name is registered, even if only on a child. `isSmall` is for
   * `fluent-di/lite`.
   */
  constructor(
    registrations: Registration[],
    isSupplied: (name: Thing) => boolean,
    isSmall: boolean,
    symbolNames: SymbolNames,
  ) {
    this.#symbolNames = symbolNames;
    this.#isSupplied = isSupplied;
    this.isSmall = isSmall;
    for (const each of registrations) this.#add(each);
    const added = new Set(registrations.filter(({ addition }) => addition).map(({ name }) => name));
    if (added.size) {
      const written = registrations.filter(({ addition }) => !addition);
      this.#original = new Catalogue(
        written,
        (name) => !added.has(name) && isSupplied(name),
        isSmall,
        symbolNames,
      );
    }
  }

  has(name: Thing): boolean {
    if (!isBuiltIn(name) || this.#byName.has(name)) return this.#isSupplied(name);
    return !this.isSmall || name.name === '$resolver' || name.name === '$signal';
  }

  hasTag(name: Thing): boolean {
    return this.#tagNames.has(name);
  }

  #add(registration: Registration): void {
    const { name, tags, gives } = registration;
    for (const each of name ? [name, ...tags] : tags) {
      const description = descriptionOf(each);
      if (description) addTo(this.#byDescription, description, each);
    }
    for (const tag of tags.filter((each) => !this.#tagNames.has(each))) {
      const type = tag.kind === 'class' ? named(tag) : tokenType(tag);
      this.#tagNames.add(tag);
      this.#tags.add(type ? unfoldings(type) : [], tag);
    }
    // A token that is created inside `register(…)` has no variable, so no list can refer to it.
    if (!name || (name.kind === 'other' && !name.name)) return;
    addTo(this.#byName, name, registration);
    const [token, built] = [tokenType(name), classOf(registration)];
    if (token) this.#tokens.add(unfoldings(token), name);
    if (built) this.#builders.add(classLine(built), name);
    const instance = instanceOf(registration);
    const types = supertypes(instance ?? gives?.() ?? ANY);
    (instance ? this.#implementers : this.#givers).add(types, name);
    for (const { key, args } of types) if (args.length) addTo(this.#specialists, key, name);
  }

  /** The type that a name resolves to. `ANY` if that is unknown, or its registrations disagree. */
  typeOf(name: Thing): Type {
    if (name.kind === 'class') return named(name);
    if (isBuiltIn(name) && !this.#byName.has(name))
      return name.name === '$consumer' ? simple('primitive', 'string') : ANY;
    const types = (this.#byName.get(name) ?? []).map(
      (each) => classOf(each) ?? each.gives?.() ?? ANY,
    );
    const isOne = distinct(types.map(({ key }) => key)).length === 1;
    return tokenType(name) ?? (isOne ? (types[0] as Type) : ANY);
  }

  /** Whether the class itself is registered, and not with conflicting type arguments. */
  #hasItself(type: Type): boolean {
    const thing = type.thing as Thing;
    if (!type.args.length) return this.has(thing);
    const builds = (this.#byName.get(thing) ?? []).flatMap((each) => instanceOf(each) ?? []);
    return (
      this.has(thing) &&
      builds.every((built) =>
        supertypes(built).every((each) => each.thing !== thing || agree(each, type)),
      )
    );
  }

  /**
   * The class itself, if it is registered. For `Repo<Cat>`, a plain `Repo` is no better a match
   * than the names declared as `Repo<Cat>`, so those are returned too.
   */
  #itselfAndRivals(type: Type): Thing[] {
    if (!this.#hasItself(type)) return [];
    const thing = type.thing as Thing;
    const specialists = this.#specialists.get(type.key) ?? [];
    return specialists.includes(thing) ? [thing] : distinct([thing, ...specialists]);
  }

  /** The candidate names for a named type, one array for each rule, in order of precedence. */
  *#rulesFor(type: Type): Iterable<Thing[]> {
    const thing = type.thing as Thing;
    const isClass = thing.kind === 'class';
    // If a generic class is registered several times, a token shows which has the right type
    // arguments.
    if (isClass && type.args.length) yield this.#tokens.get(type);
    yield this.#itselfAndRivals(type);
    const indexes = isClass
      ? [this.#builders, this.#tokens, this.#givers, this.#implementers]
      : [this.#tokens, this.#implementers, this.#givers];
    for (const index of indexes) yield index.get(type);
    if (isClass && !this.has(thing)) yield [thing];
  }

  /** Whether `wire` would silently choose a different name for some parameter that `name` fits. */
  isStandIn(name: Thing): boolean {
    return supertypes(this.typeOf(name)).some((type) => {
      const rules = type.thing ? [...this.#rulesFor(type)] : [];
      const [answer, other] = rules.find((names) => names.length) ?? [];
      return !!answer && !other && answer !== name && this.has(answer);
    });
  }

  /** The candidate items for a type, without `self`, since a service cannot depend on itself. */
  #forType(whole: Type, parameter: Parameter, self: Thing | undefined): Item[] {
    for (const type of standIns(whole)) {
      const items = this.#forStandIn(type, parameter, self);
      if (items.length) return items;
    }
    return [];
  }

  #forStandIn(type: Type, parameter: Parameter, self: Thing | undefined): Item[] {
    const {
      kind,
      thing,
      args: [inner = ANY],
    } = type;
    if (
      thing?.kind === 'builtin' &&
      thing.name === 'AbortSignal' &&
      !this.#tokens.get(type).length &&
      !this.#givers.get(type).length
    )
      return [{ name: stringThing(parameter.scope.file.project, '$signal') }];
    if (isResolverType(thing))
      return [{ name: stringThing(parameter.scope.file.project, '$resolver') }];
    if (thing) {
      for (const names of this.#rulesFor(type)) {
        const others = names.filter((name) => name !== self);
        if (others.length) return others.map((name) => ({ name }));
      }
      return [];
    }
    const isWrapped = kind === 'array' || kind === 'getter';
    if (!isWrapped && !isComputed(type)) return [];
    const weighed = (name: Thing): Item => ({
      name,
      isGuess: !isSpecific(type) && !isNamesake(name, parameter),
    });
    const tokens = this.#tokens
      .get(type)
      .filter((name) => name !== self)
      .map(weighed);
    // `unitOfWork(…)` takes only plain names, so `lazy` and `tagged` are not an option there.
    if (parameter.unit || !isWrapped) return tokens;
    if (kind === 'getter') {
      const targets = this.#forType(inner, parameter, undefined).filter(({ wrapper }) => !wrapper);
      return targets.length ? targets.map((item) => ({ ...item, wrapper: 'lazy' })) : tokens;
    }
    const tags =
      standIns(inner)
        .map((each) => this.#tags.get(each))
        .find((list) => list.length) ?? [];
    return tokens.length ? tokens : tags.map((name) => ({ ...weighed(name), wrapper: 'tagged' }));
  }

  /**
   * The item for `@inject(name)`: that name, or else the token that `migrate` created for that
   * symbol.
   */
  #forInjected({ name, wrapper }: Item, type: Type): Item[] {
    const isThere = (each: Thing): boolean =>
      wrapper ? this.hasTag(each) : each.kind === 'class' || this.has(each);
    if (isThere(name)) return [{ name, wrapper }];
    const wanted = wrapper ? (unfolded(type).args[0] ?? ANY) : type;
    const tokens = this.#symbolNames
      .of(name)
      .flatMap((each) => this.#byDescription.get(each) ?? []);
    return distinct(tokens)
      .filter((token) => isThere(token) && !cannotFit(tokenType(token) ?? ANY, wanted))
      .map((token) => ({ name: token, wrapper }));
  }

  #answers(parameter: Parameter, self: Thing | undefined): Item[] {
    const { type, keys, scope } = parameter;
    const string = (text: string | undefined): Thing => stringThing(scope.file.project, text ?? '');
    if (strangeDecoratorOf(parameter)) return [];
    const injected = injectedBy(parameter);
    if (injected) return this.#forInjected(injected, type);
    const typed = this.#forType(type, parameter, self);
    const services = string('$services');
    if (
      !typed.length &&
      keys?.length &&
      this.has(services) &&
      keys.every((key) => this.has(string(key)))
    )
      return [{ name: services }];
    const namesake = string(parameter.name);
    if (namesake === self || !this.has(namesake) || cannotFit(this.typeOf(namesake), type))
      return typed;
    if (takesUnit(parameter) && !typed.length) return [{ name: namesake, isGuess: true }];
    // A registered string with the parameter's name competes with the matches by type, unless those
    // are only guesses.
    const rivals = typed.filter(
      ({ name, isGuess }) => !isGuess && name !== namesake && this.has(name),
    );
    return typed.some(({ name }) => name === namesake) && !typed.some(({ isGuess }) => isGuess)
      ? typed
      : [{ name: namesake }, ...rivals];
  }

  /**
   * The candidate items from the first rule that finds any. With several, the user has to choose.
   */
  itemsFor(parameter: Parameter, self: Thing | undefined): Item[] {
    // A class that `--add` registers for one parameter must not change the item of another.
    const [earlier, rival] = this.#original?.itemsFor(parameter, self) ?? [];
    if (earlier && !rival && !earlier.isGuess && this.#original?.has(earlier.name))
      return [earlier];
    const items = this.#answers(parameter, self);
    if (!parameter.mayLack) return items;
    // `lazy` cannot be combined with `optional`, so offer it only if its target is registered.
    return items
      .filter(({ name, wrapper }) => wrapper !== 'lazy' || this.has(name))
      .map((item) => ({ ...item, wrapper: item.wrapper ?? 'optional' }));
  }
}
