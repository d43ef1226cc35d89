/**
 * Joins the plans of a service and its dependencies into steps. A source that cannot be compiled becomes a step that
 * calls the interpreter, with the right builds above it. The rest of the program stays compiled.
 */

import { CONSUMER_NAME, SERVICES_NAME, SIGNAL_NAME } from '../../names.js';
import { findTagged } from '../../planning/edges.js';
import type { Registration, Source } from '../../registration/records.js';
import { find, findOwn, isPresent, isRegistered } from '../../registration/registry.js';
import { interceptorsFor } from '../../registration/settings.js';
import {
  assemble,
  type Ref,
  type Structure,
  standIn,
  structure,
  type ValueSource,
} from '../../registration/sources.js';
import { needsCommit } from '../../rules.js';
import type { Container } from '../container.js';
import { Instance, isPlainValue } from '../instance.js';
import { noteUse } from '../lifecycle/ownership.js';
import { all, andThen } from '../pending.js';
import { bind } from '../resolution/bound.js';
import { faultOfCommit } from '../resolution/guards.js';
import type { HotTable } from './cache.js';
import { linkBuild } from './link-build.js';
import type { Program } from './program.js';
import { OUTSIDE } from './site.js';
import { NOTHING, type Run, type Step } from './steps.js';

/**
 * Once a program has this many steps, further dependencies go through the interpreter, and get programs of their own.
 */
const MAX_STEPS = 300;

/** Added to a table's `hidden` once any descendant has a tag. Tags are then no longer compiled. */
export const ANY_TAG = Symbol();

/** The value and the instance of a ready singleton or a plain value. `undefined` for any other registration. */
export function constantOf(
  registration: Registration,
): { value: unknown; instance: Instance | undefined } | undefined {
  const { lifetime, cached, given, provider } = registration;
  if (lifetime !== 'singleton') return undefined;
  if (cached ? !cached.isReady : !isPlainValue(registration)) return undefined;
  if (given) noteUse(given);
  return { value: (cached ?? (provider as ValueSource)).value, instance: given ?? cached };
}

const constant = (value: unknown): Step => ({ kind: 'constant', value });

const call = (fn: Run, args: Step[] = []): Step => ({ kind: 'call', fn, args });

const inline = (registration: Registration): Source => ({ kind: 'inline', registration });

export class Linker {
  readonly table: HotTable;
  readonly program: Program;
  /** The registrations from the root to the site that is being linked. */
  readonly path: Registration[] = [];
  #budget = MAX_STEPS;

  constructor(table: HotTable, program: Program) {
    this.table = table;
    this.program = program;
  }

  hasRoomFor(steps: number): boolean {
    return steps <= this.#budget;
  }

  /**
   * The user's code may change a resolver during a run. So every source that comes after such code first checks the
   * clock.
   */
  linkAll(sources: Source[], site: number, isAfterUserCode = false): Step[] {
    let mayHaveChanged = isAfterUserCode;
    return sources.map((source) => {
      const step = this.#link(source, site) ?? call(this.#interpreted(source, site));
      const mustCheck = mayHaveChanged && source.kind !== 'value';
      mayHaveChanged ||= step.kind !== 'constant';
      return mustCheck
        ? { kind: 'checked', step, otherwise: this.#interpreted(source, site) }
        : step;
    });
  }

  #interpreted(source: Source, site: number): Run {
    const { program } = this;
    return (container) => {
      program.moveTo(site);
      return program.giveTo(
        site,
        program.interpreter.evaluate(container, source, program.askerAt(site, 'arguments')),
      );
    };
  }

  /** For a source that cannot fail, such as a lazy reference. It needs no error path, and so no builds. */
  #withoutBuilds(source: Source, site: number): Step | undefined {
    const { program } = this;
    if (site === OUTSIDE) return undefined;
    return call((container) =>
      program.interpreter.evaluate(container, source, program.callerAt(site)),
    );
  }

  #link(source: Source, site: number): Step | undefined {
    if (source.kind === 'value') return constant(source.value);
    if (!this.hasRoomFor(1)) return undefined;
    this.#budget--;
    switch (source.kind) {
      case 'ref':
        return this.#linkRef(source, site);
      case 'structure':
        return this.#linkStructure(source, site);
      case 'tagged': {
        const { base, hidden } = this.table;
        const tagged = findTagged(base, source.name);
        const differs = hidden?.has(ANY_TAG) || tagged.some(({ name }) => hidden?.has(name));
        // A child that supplies a `fromScope()` name replaces the declaration, and with it the tags.
        if (differs || !tagged.every(isPresent)) return undefined;
        return this.#linkStructure(structure(tagged.map(inline)), site);
      }
      case 'inline':
        return this.#linkRegistration(source.registration, site);
      case 'lazy':
        return this.#withoutBuilds(source, site);
      case 'bound':
        return call((container) => bind(container, source, this.program.dependentAt(site)));
      case 'fault':
        return undefined;
    }
  }

  #linkBuiltin(source: Ref, found: Registration, site: number): Step | undefined {
    if (source.keys) return this.#linkStructure(source.keys, site);
    if (source.name === SERVICES_NAME || source.name === SIGNAL_NAME)
      return this.#withoutBuilds(inline(found), site);
    // If the consumer is built by this same program, `$consumer` never changes, so the interpreter is asked only once.
    const builds = this.path.filter(({ provider, inner }) => provider.kind !== 'ref' && !inner);
    if (source.name !== CONSUMER_NAME || builds.length < 2) return undefined;
    const ask = this.#interpreted(source, site);
    let consumer: unknown;
    return call((container) => {
      consumer ??= ask(container);
      return consumer;
    });
  }

  #linkStructure(source: Structure<Source>, site: number): Step | undefined {
    if (!this.hasRoomFor(source.items.length)) return undefined;
    const lookout = this.program.lookoutOf(site);
    const finish = (values: unknown): unknown => assemble(source, values as unknown[]);
    return call(
      (_, ...values) => (lookout.hasWaited ? andThen(all(values), finish) : finish(values)),
      this.linkAll(source.items, site),
    );
  }

  #linkFound(source: Ref, found: Registration | undefined, site: number): Step | undefined {
    if (!found && source.fallback) return this.#linkRef(source.fallback, site);
    if (!isPresent(found)) return source.absent === 'error' ? undefined : constant(standIn(source));
    if (!isRegistered(found)) return this.#linkBuiltin(source, found, site);
    if (found.siblings) return this.#linkStructure(structure(found.siblings.map(inline)), site);
    return this.#linkRegistration(found, site);
  }

  /** If the table's container lacks the name, or a descendant overrides it, each run first looks in the child. */
  #linkRef(source: Ref, site: number): Step | undefined {
    const { name } = source;
    const { program } = this;
    const { base, hidden } = this.table;
    const found = find(base, name);
    const step = this.#linkFound(source, found, site);
    if (isPresent(found) && !hidden?.has(name)) return step;

    const slow = this.#interpreted(source, site);
    const isIntercepted = !!interceptorsFor(base, name);
    const fromChild: Run = (container) => {
      for (let level = container; level !== base; level = level.parent as Container) {
        const own = findOwn(level, name);
        if (!own) continue;
        const { provider, siblings, hooks, given } = own;
        if (provider.kind !== 'value' || siblings || hooks?.init || isIntercepted)
          return slow(container);
        if (given) {
          noteUse(given);
          program.dependentAt(site)?.dependOn(given);
        }
        return provider.value;
      }
      return NOTHING;
    };
    return { kind: 'either', first: fromChild, otherwise: step ?? call(slow) };
  }

  #linkRegistration(registration: Registration, site: number): Step | undefined {
    const { program } = this;
    if (registration.follows) return undefined;
    if (registration.lifetime === 'transient') return linkBuild(this, registration, site);
    const fixed = constantOf(registration);
    if (!fixed) return this.#linkCached(registration, site);
    // A scoped service is compiled only for children. They do not own the constants, and need not record them as
    // dependencies.
    if (fixed.instance && !program.scopedAt(site)) program.addConstant(fixed.instance);
    return constant(fixed.value);
  }

  #linkCached(registration: Registration, site: number): Step {
    const { program } = this;
    const { base } = this.table;
    const { lifetime, given, hooks } = registration;
    const mustCommit = needsCommit(hooks);
    // If the program needs a scoped service twice, only the first place builds it. The second finds it in the cache.
    const isFirst = lifetime === 'scoped' && !program.builds(registration);
    const build = isFirst ? linkBuild(this, registration, site) : undefined;
    const slow = this.#interpreted(inline(registration), site);
    const fromCache: Run = (container) => {
      const known = container.readCache(registration);
      if (known?.isReady) {
        program.dependentAt(site)?.dependOn(given ?? known);
        return known.value;
      }
      if (known) return program.joinAt(site, known) ?? slow(container);
      const isUsual = container !== base && container.lifecycle?.stage !== 'closing';
      if (!isUsual || !build) return slow(container);
      // If a build is running this program, that may be a singleton, which must not hold a service with a commit hook.
      // The interpreter checks that.
      if (mustCommit && (!program.isRunFromOutside || faultOfCommit(container, registration)))
        return slow(container);
      const instance = new Instance(container, registration);
      program.dependentAt(site)?.dependOn(instance);
      container.writeCache(registration, instance);
      program.moveTo(build.site);
      return NOTHING;
    };
    return build ? { kind: 'either', first: fromCache, otherwise: build } : call(fromCache);
  }
}
