/**
 * Works out which bindings the old container would inject into each binding. No source text is
 * produced here.
 */

import { placeOfClass } from '../../analysis/old-containers/classes.js';
import type { OldContainer } from '../../analysis/old-containers/index.js';
import {
  isStatement,
  type Need,
  type OldBinding,
  orUnclear,
  Unclear,
} from '../../analysis/old-containers/model.js';
import { INJECTS_PROMISE } from '../../analysis/old-containers/tsyringe.js';
import { versionOf } from '../../analysis/old-containers/versions.js';
import { addTo } from '../../source/collections.js';
import { homeOf, type Thing } from '../../source/things.js';
import { isPromiseType, unfolded } from '../../source/types.js';
import { checkLifetime, checkOrder, checkSharedProviders, shareWithSingletons } from './checks.js';
import { type Key, labelOf, type Plan, type Service } from './model.js';
import { answersAmong, excludeEachOther, isAlwaysBound } from './rivals.js';
import { spareClasses } from './spares.js';

const UNBOUND =
  'this name is needed, and nothing that was read binds it. Name the file that does, or register it by hand.';
const UNBOUND_OPTIONAL =
  'this is optional, and nothing that was read binds it. If you register it by hand, check that it is injected here.';

function needsOf({ old: { provider }, recipe }: Service): Need[] {
  if (provider?.kind === 'alias') return [provider.target];
  if (provider && provider.kind !== 'class') return provider.needs;
  const needs = [...(recipe?.args ?? []), ...(recipe?.properties ?? []).map(({ need }) => need)];
  return needs.flatMap((need) => need ?? []);
}

const answers = ({ variant }: OldBinding, need: Need): boolean =>
  variant === undefined || (variant ?? undefined) === need.variant;

const isRead = ({ old }: Service): boolean => !old.doubt;

class Planner {
  readonly #old: OldContainer;
  readonly #isTsyringe: boolean;
  readonly #services: Service[] = [];
  readonly #byName = new Map<Thing | undefined, Service[]>();
  readonly #keys = new Map<string, Key>();
  readonly #questions: Unclear[] = [];
  readonly #followUps: Unclear[] = [];
  /** How many of `#services` have been processed by `#reachAll`. */
  #reached = 0;

  constructor(old: OldContainer) {
    this.#old = old;
    this.#isTsyringe = old.dialect.library === 'tsyringe';
  }

  plan(): Plan {
    const old = this.#old;
    for (const [order, entry] of old.entries.entries())
      if (!isStatement(entry)) this.#add(entry, order);
    for (const { name, isBuilt } of old.roots) this.#reach(name, isBuilt);
    this.#reachAll();
    const built = this.#services.flatMap(({ old }) =>
      old.provider?.kind === 'class' ? old.provider.type : [],
    );
    for (const type of spareClasses(old, built, (name) => this.#byName.has(name)))
      this.#reach(type);
    this.#reachAll();

    for (const service of this.#services)
      this.#doubting(service, () => {
        for (const need of needsOf(service)) this.#link(need, service);
      });
    for (const need of old.roots.filter(({ name }) => this.#byName.has(name))) {
      const doubt = orUnclear(() => this.#link(need, undefined));
      if (doubt instanceof Unclear) this.#questions.push(doubt);
    }
    for (const key of this.#keys.values()) this.#name(key);
    checkSharedProviders(this.#services);
    if (!old.hasChildren) shareWithSingletons(this.#services);
    for (const service of this.#services) this.#doubting(service, () => checkLifetime(service));
    return {
      services: this.#services,
      keys: [...this.#keys.values()],
      questions: this.#questions,
      followUps: this.#followUps,
    };
  }

  #doubting(service: Service, action: () => void): void {
    const doubt = service.doubt ?? orUnclear(action);
    if (doubt instanceof Unclear) service.doubt = doubt;
  }

  #keyFor(name: Thing, variant: string | undefined): Key {
    const id = JSON.stringify([name.id, variant]);
    const key = this.#keys.get(id) ?? { name, variant, services: [], links: [] };
    this.#keys.set(id, key);
    return key;
  }

  #add(old: OldBinding, order: number): void {
    const key = old.name && this.#keyFor(old.name, old.variant ?? undefined);
    const { lifetime, doubt } = old;
    const service = {
      old,
      key,
      order,
      naming: undefined,
      lifetime,
      tags: new Set<Key>(),
      links: new Map(),
      doubt,
    };
    this.#services.push(service);
    key?.services.push(service);
    addTo(this.#byName, old.name, service);
    for (const list of order < 0 ? [key?.services, this.#byName.get(old.name)] : [])
      list?.sort((a, b) => a.order - b.order);
  }

  /**
   * Adds a service for a class that is unbound, or bound only conditionally, if the old container
   * would build it anyway.
   */
  #reach(name: Thing, isBuilt = false): void {
    const { dialect } = this.#old;
    const bound = this.#byName.get(name) ?? [];
    const isBuildable = name.kind === 'class' && homeOf(name) && (dialect.buildsUnbound || isBuilt);
    if (!isBuildable || isAlwaysBound(bound)) return;
    const lifetime = orUnclear(() => {
      if (this.#old.programs.has(homeOf(name)))
        throw new Unclear(
          placeOfClass(name),
          'the set-up does not load the file of this class, and to import it would run the other code in it. Move the class to a file of its own.',
        );
      return dialect.buildsUnbound ? dialect.implicitLifetime(name) : 'transient';
    });
    const state =
      lifetime instanceof Unclear
        ? { lifetime: 'transient' as const, doubt: lifetime }
        : { lifetime };
    for (const { old } of bound) old.overrides = true;
    this.#add(
      {
        at: placeOfClass(name),
        arms: [],
        name,
        provider: { kind: 'class', type: name },
        run: 0,
        ...state,
      },
      -1,
    );
  }

  #reachAll(): void {
    for (; this.#reached < this.#services.length; this.#reached++) {
      const service = this.#services[this.#reached] as Service;
      const { provider, at } = service.old;
      this.#doubting(service, () => {
        if (!provider)
          throw new Unclear(at, 'this binding is not finished where it begins. Move it by hand.');
        if (provider.kind === 'class') service.recipe = this.#old.dialect.recipeOf(provider.type);
        // InversifyJS destroys only singletons.
        if (service.recipe && !this.#isTsyringe && service.lifetime !== 'singleton')
          service.recipe.dispose = [];
        for (const { name } of needsOf(service)) this.#reach(name);
      });
    }
  }

  #link(need: Need, user: Service | undefined): void {
    const bound = this.#byName.get(need.name) ?? [];
    const all = bound.filter(({ old }) => answers(old, need));
    const label = labelOf(need.name);
    const targets = need.isMany ? all : answersAmong(all.filter(isRead));
    if (!targets || (!need.isMany && targets.some(({ key }) => key !== targets[0]?.key)))
      throw new Unclear(
        need.at,
        `${label} is bound ${all.length} times, and one is needed here. Choose it by hand.`,
      );
    const [major = 7] = versionOf('inversify', need.at.scope.file) ?? [];
    if (
      need.isMany &&
      need.at.node.type === 'CallExpression' &&
      all.length < bound.length &&
      major < 7
    )
      throw new Unclear(
        need.at,
        'getAll() of InversifyJS 6 gives the named bindings too. Give them a tag by hand.',
      );
    if (!all.length && user) {
      if (need.isOptional) this.#followUps.push(new Unclear(need.at, UNBOUND_OPTIONAL, label));
      else this.#questions.push(new Unclear(need.at, UNBOUND, label));
    }

    const key =
      (!need.isMany && (targets[0] ?? all[0])?.key) || this.#keyFor(need.name, need.variant);
    const link = { need, user, key, targets: targets.length ? targets : all };
    user?.links.set(need, link);
    key.links.push(link);
    for (const target of targets) {
      if (need.isMany) target.tags.add(key);
      const isFactory = /^(factory|function)$/.test(target.old.provider?.kind ?? '');
      if (this.#isTsyringe && isFactory && need.type && isPromiseType(unfolded(need.type)))
        target.doubt ??= new Unclear(target.old.at, INJECTS_PROMISE);
    }
  }

  /**
   * Decides how a key's services are registered. Several bindings of one name become a tag, unless
   * they only replace each other.
   */
  #name(key: Key): void {
    const services = key.services.filter(isRead);
    const standing = answersAmong(services) ?? [];
    const replaces = (service: Service, index: number): boolean =>
      standing.slice(0, index).some((each) => !excludeEachOther(each, service));
    const isWanted = (isMany: boolean): boolean =>
      key.links.some(({ need }) => !!need.isMany === isMany);
    // tsyringe's `resolveAll` still includes overridden bindings, but our `replace` would remove
    // them.
    const isOnlyList = this.#isTsyringe && isWanted(true) && standing.some(replaces);
    for (const [index, service] of isOnlyList ? [] : standing.entries())
      service.naming = replaces(service, index) ? 'replace' : 'register';
    const isList = services.some(({ naming }) => !naming);
    for (const service of isList ? services : []) service.tags.add(key);
    for (const service of standing.length ? [] : services.filter(({ old }) => old.overrides))
      service.doubt ??= new Unclear(
        service.old.at,
        'this takes the place of several bindings, under a condition. Move it by hand.',
      );
    if (isOnlyList && isWanted(false))
      (standing.at(-1) as Service).doubt ??= new Unclear(
        (standing.at(-1) as Service).old.at,
        'this name is bound again under a condition, and is needed both alone and as a list. Give the list a tag by hand.',
      );
    checkOrder(key);
  }
}

export const planFor = (old: OldContainer): Plan => new Planner(old).plan();
