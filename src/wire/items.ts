/** The third stage: which item a parameter gets. */

import type { Parameter } from './parameters.js';
import type { Project } from './reading/project.js';
import { stringThing, type Thing } from './reading/things.js';
import {
  agree,
  classLine,
  named,
  supertypes,
  type Type,
  tokenType,
  unfoldings,
} from './reading/types.js';
import { isResolverType } from './receivers.js';
import { classOf, type Registration } from './registrations.js';

export interface Item {
  name: Thing;
  wrapper?: 'optional' | 'lazy' | 'tagged' | undefined;
}

const BUILT_IN = /^\$(resolver|services|consumer)$/;

/** Names, by the type that each is known to give. */
class Index {
  readonly #entries = new Map<Thing | string, [Type, Thing][]>();

  add(types: Type[], name: Thing): void {
    for (const type of types) {
      const key = type.thing ?? type.key;
      if (!this.#entries.get(key)?.push([type, name])) this.#entries.set(key, [[type, name]]);
    }
  }

  get(type: Type): Thing[] {
    const entries = this.#entries.get(type.thing ?? type.key) ?? [];
    return [
      ...new Set(
        entries.filter(([each]) => !type.thing || agree(each, type)).map(([, name]) => name),
      ),
    ];
  }
}

/** What the wiring registers, arranged for the questions that parameters ask. */
export class Catalogue {
  readonly #project: Project;
  readonly #byName = new Map<Thing, Registration>();
  readonly #tagNames = new Set<Thing>();
  readonly #tokens = new Index();
  readonly #tags = new Index();
  /** By the class that is built and its bases; by all that this extends or implements; by what else is given. */
  readonly #builders = new Index();
  readonly #implementers = new Index();
  readonly #givers = new Index();

  constructor(project: Project) {
    this.#project = project;
  }

  has(name: Thing): boolean {
    return this.#byName.has(name) || (name.kind === 'string' && BUILT_IN.test(name.name));
  }

  addName(registration: Registration): void {
    if (registration.name) this.#byName.set(registration.name, registration);
  }

  add(registration: Registration): void {
    const { name, tags, gives } = registration;
    this.addName(registration);
    for (const tag of tags.filter((each) => !this.#tagNames.has(each))) {
      const type = tag.kind === 'class' ? named(tag) : tokenType(tag);
      this.#tagNames.add(tag);
      this.#tags.add(type ? unfoldings(type) : [], tag);
    }
    if (!name || name.binding?.isParameter) return;
    const [token, built] = [tokenType(name), classOf(registration)];
    if (token) this.#tokens.add(unfoldings(token), name);
    if (built) this.#builders.add(classLine(built), name);
    if (built) this.#implementers.add(supertypes(built), name);
    else if (name.kind === 'class') this.#implementers.add(supertypes(named(name)), name);
    else if (gives) this.#givers.add(supertypes(gives()), name);
  }

  /** What a name is known to give. */
  typeOf(name: Thing): Type | undefined {
    const registration = this.#byName.get(name);
    if (name.kind === 'class') return named(name);
    return tokenType(name) ?? (registration && (classOf(registration) ?? registration.gives?.()));
  }

  /** The answers for a type. `self` is left out, since nothing can be built from itself. */
  #forType(whole: Type, self: Thing | undefined): Item[] {
    for (const type of unfoldings(whole)) {
      const { kind, thing, args } = type;
      const first = (...lists: (() => Thing[])[]): Item[] => {
        for (const list of lists) {
          const names = list().filter((name) => name !== self);
          if (names.length) return names.map((name) => ({ name }));
        }
        return [];
      };
      const [tokens, givers, implementers] = [this.#tokens, this.#givers, this.#implementers].map(
        (index) => () => index.get(type),
      ) as [() => Thing[], () => Thing[], () => Thing[]];
      let items: Item[] = [];
      if (isResolverType(thing)) items = [{ name: stringThing(this.#project, '$resolver') }];
      else if (thing?.kind === 'class') {
        // Of several registrations of a generic class, a token tells which has the right arguments.
        const exact = (): Thing[] => (args.length ? tokens() : []);
        items = first(
          () => (this.has(thing) ? [thing] : []),
          exact,
          () => this.#builders.get(type),
          tokens,
          givers,
          implementers,
          () => [thing],
        );
      } else if (thing)
        items = first(() => (this.has(thing) ? [thing] : []), tokens, implementers, givers);
      else if (kind === 'array') {
        items = first(tokens);
        const tags = unfoldings(args[0] as Type)
          .map((each) => this.#tags.get(each))
          .find((list) => list.length);
        if (!items.length) items = (tags ?? []).map((name) => ({ name, wrapper: 'tagged' }));
      } else if (kind === 'getter') {
        items = this.#forType(args[0] as Type, undefined).flatMap(({ name, wrapper }) =>
          wrapper ? [] : { name, wrapper: 'lazy' },
        );
        if (!items.length) items = first(tokens);
      }
      if (items.length) return items;
    }
    return [];
  }

  #answers(
    { name, type, keys, injects, injectsAll }: Parameter,
    self: Thing | undefined,
    adding: boolean,
  ): Item[] {
    const isRegistered = (text: string | undefined): boolean =>
      !!text && this.has(stringThing(this.#project, text));
    const injected = injects?.kind === 'class';
    if (injects && (this.has(injects) || (injected && adding))) return [{ name: injects }];
    if (injectsAll && this.#tagNames.has(injectsAll))
      return [{ name: injectsAll, wrapper: 'tagged' }];
    const items = this.#forType(type, self);
    if (injected && !items.some((item) => this.has(item.name))) return [{ name: injects }];
    if (items.length) return items;
    if (keys?.length && keys.every(isRegistered))
      return [{ name: stringThing(this.#project, '$services') }];
    const byName = stringThing(this.#project, name);
    return isRegistered(name) && byName !== self ? [{ name: byName }] : [];
  }

  /** The answers of the first rule that has any. One is the item; several are a question. */
  itemsFor(parameter: Parameter, self: Thing | undefined, adding: boolean): Item[] {
    const items = this.#answers(parameter, self, adding);
    if (!parameter.mayLack) return items;
    // A lazy reference cannot be optional, so it is passed only if it leads somewhere.
    return items
      .filter(({ name, wrapper }) => wrapper !== 'lazy' || this.has(name))
      .map(({ name, wrapper = 'optional' }) => ({ name, wrapper }));
  }
}
