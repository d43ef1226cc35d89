/** Works out, for each binding, which others the old container would give it. No text is made here. */

import { quote } from '../../core.js';
import { placeOfClass } from '../analysis/old-containers/classes.js';
import type { OldContainer } from '../analysis/old-containers/index.js';
import {
  type Need,
  type OldBinding,
  orUnclear,
  type Recipe,
  Unclear,
} from '../analysis/old-containers/model.js';
import { addTo, groupBy } from '../source/collections.js';
import { decoratorsOf } from '../source/decorators.js';
import { exportsOf } from '../source/exports.js';
import { isOwnSource } from '../source/files.js';
import { runOrder } from '../source/loading.js';
import { isClassNode } from '../source/syntax.js';
import { homeOf, type Thing } from '../source/things.js';
import { classLine, named } from '../source/types.js';

/** A name in the new file. Each variant of an old name is one. */
export interface Key {
  name: Thing;
  variant: string | undefined;
  services: Service[];
  /** Who asks for it. */
  links: Link[];
}

/** What a need comes to. */
export interface Link {
  need: Need;
  user: Service;
  key: Key;
  targets: Service[];
}

export interface Service {
  old: OldBinding;
  key: Key | undefined;
  /** Of several with one key, only the one that the old container would give has that as its name. */
  isNamed: boolean;
  tags: Set<Key>;
  recipe?: Recipe;
  links: Map<Need, Link>;
  doubt: Unclear | undefined;
}

export interface Plan {
  services: Service[];
  keys: Key[];
}

export const labelOf = ({ kind, name }: Thing): string => (kind === 'string' ? quote(name) : name);

function needsOf({ old: { provider }, recipe }: Service): Need[] {
  if (provider?.kind === 'alias') return [provider.target];
  if (provider?.kind === 'factory') return provider.needs;
  const needs = [...(recipe?.args ?? []), ...(recipe?.properties ?? []).map(({ need }) => need)];
  return needs.flatMap((need) => need ?? []);
}

const answers = ({ variant }: OldBinding, need: Need): boolean =>
  variant === undefined || (variant ?? undefined) === need.variant;

class Planner {
  readonly #old: OldContainer;
  readonly #services: Service[] = [];
  readonly #byName = new Map<Thing | undefined, Service[]>();
  readonly #keys = new Map<string, Key>();
  /** How many of the old bindings have a service. */
  #taken = 0;
  /** How many services have had their needs looked into. */
  #reached = 0;

  constructor(old: OldContainer) {
    this.#old = old;
  }

  plan(): Plan {
    this.#takeBindings();
    for (const { name } of this.#old.roots) this.#reach(name);
    this.#reachAll();
    for (const type of this.#spareClasses()) this.#reach(type);
    this.#reachAll();
    for (const key of this.#keys.values()) this.#name(key);
    for (const service of this.#services) this.#doubting(service, () => this.#link(service));
    for (const service of this.#services) this.#doubting(service, () => checkLifetime(service));
    return { services: this.#services, keys: [...this.#keys.values()] };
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

  #add(old: OldBinding): void {
    const key = old.name && this.#keyFor(old.name, old.variant ?? undefined);
    const service: Service = {
      old,
      key,
      isNamed: false,
      tags: new Set(),
      links: new Map(),
      doubt: old.doubt,
    };
    this.#services.push(service);
    key?.services.push(service);
    addTo(this.#byName, old.name, service);
  }

  #takeBindings(): void {
    const { bindings } = this.#old.runner.ledger;
    for (const old of bindings.slice(this.#taken)) this.#add(old);
    this.#taken = bindings.length;
  }

  /** A class may register itself when its file runs, or be built although nobody has bound it. */
  #reach(name: Thing): void {
    const { runner, dialect } = this.#old;
    const home = name.kind === 'class' ? homeOf(name) : undefined;
    if (!home) return;
    if (isOwnSource(home.path) && !runner.files.has(home)) runner.runFile(home);
    this.#takeBindings();
    const lifetime = !this.#byName.has(name) && orUnclear(() => dialect.implicitLifetime(name));
    const old = {
      at: placeOfClass(name),
      name,
      provider: { kind: 'class', type: name },
      run: 0,
    } as const;
    if (lifetime instanceof Unclear) this.#add({ ...old, lifetime: 'transient', doubt: lifetime });
    else if (lifetime) this.#add({ ...old, lifetime });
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
        if (
          service.recipe &&
          this.#old.dialect.library !== 'tsyringe' &&
          service.old.lifetime !== 'singleton'
        )
          service.recipe.dispose = [];
        for (const { name } of needsOf(service)) this.#reach(name);
      });
    }
  }

  /** Decorated classes that nothing is seen to ask for, and that the old container would build if asked. */
  #spareClasses(): Thing[] {
    const { runner, dialect } = this.#old;
    const built = this.#services.flatMap(({ old }) =>
      old.provider?.kind === 'class' ? old.provider.type : [],
    );
    const bases = runner.classes.flatMap((type) =>
      classLine(named(type))
        .slice(1)
        .map(({ thing }) => thing),
    );
    const used = new Set([...built, ...bases]);
    const canBuild = new Map<Thing, boolean>();
    const isMet = (need: Need): boolean =>
      this.#byName.has(need.name) ||
      (need.name.kind === 'class' ? isBuildable(need.name) : !!need.isOptional);
    function isBuildable(type: Thing): boolean {
      if (!canBuild.has(type)) {
        canBuild.set(type, false);
        const recipe = orUnclear(() => dialect.recipeOf(type));
        canBuild.set(
          type,
          !(recipe instanceof Unclear) && recipe.args.every((need) => !need || isMet(need)),
        );
      }
      return canBuild.get(type) as boolean;
    }
    return runner.classes.filter((type) => {
      const { node, scope } = placeOfClass(type);
      const isDecorated = decoratorsOf({ node, scope }).some(({ name }) => name === 'injectable');
      const isExported = [...exportsOf(scope.file).named.values()]
        .flat()
        .some(({ local }) => local === type.name);
      return (
        isDecorated &&
        isExported &&
        isClassNode(node) &&
        !node.abstract &&
        !used.has(type) &&
        isBuildable(type)
      );
    });
  }

  #name(key: Key): void {
    const { services } = key;
    const last = services.at(-1) as Service;
    last.isNamed = services.length === 1 || this.#old.dialect.library === 'tsyringe';
    if (services.length === 1) return;
    for (const service of services) service.tags.add(key);
    const runs = [...groupBy(services, ({ old }) => old.run).values()].map(
      ([first]) => first as Service,
    );
    for (const [index, service] of runs.slice(1).entries())
      this.#doubting(service, () => checkOrder((runs[index] as Service).old, service.old));
  }

  #link(user: Service): void {
    for (const need of needsOf(user)) {
      const all = (this.#byName.get(need.name) ?? []).filter(({ old }) => answers(old, need));
      const label = labelOf(need.name);
      if (!all.length && !need.isOptional)
        throw new Unclear(
          need.at,
          `${label} is needed here, and nothing that was read binds it. Name the file that does, or register it by hand.`,
        );
      const targets = need.isMany ? all : all.slice(-1);
      if (
        !need.isMany &&
        all.length > 1 &&
        this.#old.dialect.library !== 'tsyringe' &&
        !all.some(({ doubt }) => doubt)
      )
        throw new Unclear(
          need.at,
          `${label} is bound ${all.length} times, and one is needed here. Choose it by hand.`,
        );
      const key = (!need.isMany && targets[0]?.key) || this.#keyFor(need.name, need.variant);
      const link = { need, user, key, targets };
      user.links.set(need, link);
      key.links.push(link);
      for (const target of need.isMany ? targets : []) target.tags.add(key);
    }
  }
}

/** Two runs are in a known order only if the later one imports the file whose top makes the earlier binding. */
function checkOrder(earlier: OldBinding, later: OldBinding): void {
  let frame = earlier.at.frame;
  while (frame?.caller) frame = frame.caller;
  const isImported = runOrder(later.at.scope.file, () => false).includes(earlier.at.scope.file);
  if (frame?.fn || !isImported)
    throw new Unclear(
      later.at,
      `${labelOf(later.name as Thing)} is bound elsewhere too, and the order is unknown. Name the one file that runs both.`,
    );
}

function scopedBehind(service: Service, seen = new Set<Service>()): Service | undefined {
  for (const target of [...service.links.values()].flatMap(({ targets }) => targets)) {
    if (seen.has(target)) continue;
    seen.add(target);
    const { lifetime } = target.old;
    const found =
      lifetime === 'scoped' ? target : lifetime === 'transient' && scopedBehind(target, seen);
    if (found) return found;
  }
  return undefined;
}

function checkLifetime(service: Service): void {
  const { at, lifetime } = service.old;
  if (lifetime === 'request')
    throw new Unclear(
      at,
      'this is shared within one call of the container, which has no counterpart. The nearest is asScoped().',
    );
  const scoped = lifetime === 'singleton' && scopedBehind(service);
  if (scoped)
    throw new Unclear(
      at,
      `this singleton needs the scoped ${labelOf(scoped.old.name as Thing)}, and would keep the first scope's. Make it scoped too.`,
    );
}

export const planFor = (old: OldContainer): Plan => new Planner(old).plan();
