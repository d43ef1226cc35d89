/**
 * Works out which resolvers get each registration, and which registrations each resolver can see.
 */

import { addTo, distinct, guarded, memoized } from '../../source/collections.js';
import { isTest } from '../../source/own.js';
import type { SourceFile } from '../../source/project.js';
import type { Thing } from '../../source/things.js';
import { Catalogue } from '../lists/items.js';
import { SymbolNames } from '../lists/symbols.js';
import type { Receiver, Trait } from './receivers.js';
import type { Registration } from './registrations.js';
import type { Survey } from './survey.js';

/**
 * The resolvers that a receiver stands for. A parameter with no known argument stands for itself.
 */
export const resolversOf = memoized((receiver: Receiver): Receiver[] => {
  const sources = guarded(receiver, () => [...receiver.sources].flatMap(resolversOf)) ?? [];
  return sources.length ? distinct(sources) : [receiver];
});

/** A resolver and its ancestors. */
export const lineOf = memoized((resolver: Receiver): Receiver[] => {
  const { parent } = resolver;
  return distinct([
    resolver,
    ...((parent && guarded(parent.sources, () => resolversOf(parent).flatMap(lineOf))) ?? []),
  ]);
});

export const rootsOf = (receiver: Receiver): Receiver[] =>
  distinct(resolversOf(receiver).flatMap(lineOf)).filter(({ parent }) => !parent);

const isInTest = ({ at }: Receiver): boolean => !!at && isTest(at.scope.file);

export class Resolvers {
  readonly #ownFiles: Set<SourceFile>;
  readonly #registrations = new Map<Receiver, Registration[]>();
  readonly #byName = new Map<Thing | undefined, Registration[]>();
  /**
   * The traits of each root together with its descendants, since a child may build its parent's
   * services.
   */
  readonly #traits = new Map<Receiver, Trait[]>();
  readonly #catalogues = new Map<Receiver, Catalogue>();
  readonly #roots: Receiver[];
  readonly #symbolNames: SymbolNames;

  constructor(survey: Survey, registrations: Registration[]) {
    this.#ownFiles = survey.ownFiles;
    this.#symbolNames = new SymbolNames(survey.project, survey.neighbours);
    for (const each of registrations) this.add(each);
    for (const receiver of survey.receivers.all) {
      for (const root of receiver.traits.size ? rootsOf(receiver) : [])
        this.#traits.set(root, distinct([...(this.#traits.get(root) ?? []), ...receiver.traits]));
    }
    const isUsed = (each: Receiver): boolean =>
      each.kind === 'root' || this.#registrations.has(each);
    this.#roots = survey.receivers.all.filter(
      (each) => !each.parent && isUsed(each) && !isInTest(each),
    );
  }

  add(registration: Registration): void {
    addTo(this.#byName, registration.name, registration);
    for (const resolver of resolversOf(registration.receiver))
      addTo(this.#registrations, resolver, registration);
  }

  /** Drops the cached catalogues, so that they include the registrations added since. */
  refresh(): void {
    this.#catalogues.clear();
  }

  /**
   * The roots whose registrations may end up together with those of `root`. If we see no call of a
   * function such as `(app) => app.register(…)`, it might be applied to any `open` resolver.
   */
  readonly #peersOf = memoized((root: Receiver): Receiver[] => {
    // Any file can reach the default resolver.
    const isOpen = (each: Receiver): boolean =>
      !each.at || !!this.#traits.get(each)?.includes('open');
    const modules = this.#roots.filter(({ kind }) => kind === 'parameter');
    if (root.kind !== 'parameter') return isOpen(root) ? [root, ...modules] : [root];
    const made = this.#roots.filter(
      (each) => each.kind === 'root' && this.#registrations.has(each),
    );
    const hosts = this.#roots.filter(
      (each) => each.kind === 'root' && isOpen(each) && (each.at || made.includes(each)),
    );
    return distinct([
      root,
      ...modules,
      ...(hosts.length ? hosts : made.filter((each) => this.#isOwn(each))),
    ]);
  });

  readonly #visibleFrom = memoized(
    (resolver: Receiver): Set<Receiver> =>
      new Set(lineOf(resolver).flatMap((each) => (each.parent ? each : this.#peersOf(each)))),
  );

  #isOwn({ at }: Receiver): boolean {
    return !at || this.#ownFiles.has(at.scope.file);
  }

  /**
   * The resolvers that a registration's list must work for. Those of the files being wired are
   * preferred, and then those outside tests.
   */
  targetsOf({ receiver }: Registration): Receiver[] {
    const all = resolversOf(receiver);
    const lists = [all.filter((each) => this.#isOwn(each)), all.filter((each) => !isInTest(each))];
    return lists.find((list) => list.length) ?? all;
  }

  cataloguesOf(registration: Registration): Catalogue[] {
    return this.targetsOf(registration).map((each) => this.#catalogueOf(each));
  }

  #catalogueOf(resolver: Receiver): Catalogue {
    let catalogue = this.#catalogues.get(resolver);
    if (!catalogue) {
      const visible = [...this.#visibleFrom(resolver)]
        .reverse()
        .flatMap((each) => this.#registrations.get(each) ?? []);
      const isSmall = lineOf(resolver).some((each) => each.isSmall);
      catalogue = new Catalogue(
        distinct(visible),
        (name) => this.supplies(resolver, name),
        isSmall,
        this.#symbolNames,
      );
      this.#catalogues.set(resolver, catalogue);
    }
    return catalogue;
  }

  registrationsOf(name: Thing): Registration[] {
    return this.#byName.get(name) ?? [];
  }

  /**
   * Whether `name` is registered for the resolver, or on one of its children, such as a request's
   * scope.
   */
  supplies(resolver: Receiver, name: Thing): boolean {
    const visible = this.#visibleFrom(resolver);
    const isBelow = (each: Receiver): boolean =>
      each.kind === 'child' &&
      lineOf(each).some(
        (above) => above === resolver || (above.kind === 'parameter' && !isInTest(above)),
      );
    return this.registrationsOf(name).some(({ receiver }) =>
      resolversOf(receiver).some((each) => visible.has(each) || isBelow(each)),
    );
  }

  /** Whether any resolver that may build a registration has a trait. */
  hasTrait({ receiver }: Registration, trait: Trait): boolean {
    const roots = rootsOf(receiver);
    if (trait === 'open' && roots.some(({ kind }) => kind === 'parameter')) return true;
    return roots.flatMap(this.#peersOf).some((root) => this.#traits.get(root)?.includes(trait));
  }

  isStrict({ receiver }: Registration): boolean {
    const made = rootsOf(receiver)
      .flatMap(this.#peersOf)
      .filter(({ kind }) => kind === 'root');
    return !!made.length && made.every(({ isStrict }) => isStrict);
  }
}
