/**
 * Joins the plans that a service needs into steps. Whatever it has no step for, it hands to the
 * interpreter: that one source, with the right frames, while the rest stays compiled.
 */

import { CONSUMER_NAME, SERVICES_NAME } from '../../names.js';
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
} from '../../registration/sources.js';
import type { Evaluate } from '../building/stages.js';
import { handOut } from '../lifecycle/claims.js';
import type { Container } from '../model/container.js';
import type { Frame } from '../model/frames.js';
import { addNeed, Instance, readCache, writeCache } from '../model/instances.js';
import { all, andThen } from '../model/pending.js';
import { linkBuild } from './link-build.js';
import type { Program, Site } from './program.js';
import { NOTHING, type Run, type Step } from './steps.js';
import { ANY_TAG, constantOf, type HotTable } from './tables.js';

/** Beyond this, a service is handed over, and then runs a program of its own. */
const MAX_STEPS = 300;

/** What the parts of one linking share. */
export interface Linker {
  table: HotTable;
  program: Program;
  evaluate: Evaluate;
  budget: number;
  /** The registrations from the root to the site that is being linked. */
  path: Registration[];
  /** Links some sources of a site. With `late`, the user's code has run since the last check. */
  linkAll(sources: Source[], site: number, late?: boolean): Step[];
}

const constant = (value: unknown): Step => ({ kind: 'constant', value });

const call = (fn: Run, args: Step[] = []): Step => ({ kind: 'call', fn, args });

const inline = (registration: Registration): Source => ({ kind: 'inline', registration });

export function createLinker(table: HotTable, program: Program, evaluate: Evaluate): Linker {
  const { base, hidden } = table;
  const linker: Linker = { table, program, evaluate, budget: MAX_STEPS, path: [], linkAll };

  /** With `mayShare`, the source is a transient, whose own frame will tell all that a shared one cannot. */
  function interpreted(source: Source, site: number, mayShare?: boolean): Run {
    return (container) => {
      program.at = site;
      const asker = (mayShare && program.sharedFrame(site)) || program.frameAt(site, 'arguments');
      return program.giveTo(site, evaluate(container, source, asker));
    };
  }

  function linkAll(sources: Source[], site: number, late?: boolean): Step[] {
    let mayHaveChanged = late;
    return sources.map((source) => {
      const step = link(source, site) ?? call(interpreted(source, site));
      const check = mayHaveChanged && source.kind !== 'value';
      mayHaveChanged ||= step.kind !== 'constant';
      return check ? { kind: 'checked', step, otherwise: interpreted(source, site) } : step;
    });
  }

  function link(source: Source, site: number): Step | undefined {
    if (source.kind === 'value') return constant(source.value);
    if (linker.budget-- <= 0) return undefined;
    switch (source.kind) {
      case 'ref':
        return linkRef(source, site);
      case 'structure':
        return linkStructure(source, site);
      case 'tagged': {
        const tagged = findTagged(base, source.name);
        const differs = hidden?.has(ANY_TAG) || tagged.some(({ name }) => hidden?.has(name));
        // A child that supplies a declared name hides its tags.
        if (differs || !tagged.every(isPresent)) return undefined;
        return linkStructure(structure(tagged.map(inline)), site);
      }
      case 'inline':
        return linkRegistration(source.registration, site);
      case 'lazy':
        return withoutPath(source, site);
      case 'fault':
        return undefined;
    }
  }

  /** For what cannot fail, and reads no more of its asker than an `Origin` has. */
  function withoutPath(source: Source, site: number): Step | undefined {
    return site
      ? call((container) => evaluate(container, source, program.originAt(site) as Frame))
      : undefined;
  }

  function linkBuiltin(source: Ref, found: Registration, site: number): Step | undefined {
    if (source.keys) return linkStructure(source.keys, site);
    if (source.name === SERVICES_NAME) return withoutPath(inline(found), site);
    // A consumer that is part of the program is always the same, so the interpreter is asked once.
    const builds = linker.path.filter(({ provider, inner }) => provider.kind !== 'ref' && !inner);
    if (source.name !== CONSUMER_NAME || builds.length < 2) return undefined;
    const slow = interpreted(source, site);
    let consumer: unknown;
    return call((container) => (consumer ??= slow(container)));
  }

  function linkStructure(source: Structure<Source>, site: number): Step | undefined {
    if (source.items.length > linker.budget) return undefined;
    const owner = program.sites[site] as Site;
    const finish = (values: unknown): unknown => assemble(source, values as unknown[]);
    return call(
      (_, ...values) => (owner.waits ? andThen(all(values), finish) : finish(values)),
      linkAll(source.items, site),
    );
  }

  function linkRef(source: Ref, site: number): Step | undefined {
    const { name } = source;
    const found = find(base, name);
    const slow = interpreted(source, site);
    let step: Step | undefined;
    if (!isPresent(found)) step = source.absent === 'error' ? undefined : constant(standIn(source));
    else if (!isRegistered(found)) step = linkBuiltin(source, found, site);
    else if (found.siblings) step = linkStructure(structure(found.siblings.map(inline)), site);
    else step = linkRegistration(found, site);
    if (isPresent(found) && !hidden?.has(name)) return step;

    const intercepted = interceptorsFor(base, name);
    const fromChild: Run = (container) => {
      for (let level = container; level !== base; level = level.parent as Container) {
        const own = findOwn(level, name);
        if (!own) continue;
        const { provider, siblings, hooks } = own;
        if (provider.kind !== 'value' || siblings || hooks?.init || intercepted)
          return slow(container);
        if (own.given) addNeed(program.holderAt(site), handOut(own.given));
        return provider.value;
      }
      return NOTHING;
    };
    return { kind: 'either', first: fromChild, otherwise: step ?? call(slow) };
  }

  function linkRegistration(registration: Registration, site: number): Step | undefined {
    const { lifetime, given } = registration;
    if (registration.follows) return undefined;
    if (lifetime === 'transient') {
      return (
        linkBuild(linker, registration, site) ??
        (site ? call(interpreted(inline(registration), site, true)) : undefined)
      );
    }
    const fixed = constantOf(registration);
    // A scoped service is compiled only for children, which own none of these.
    if (fixed?.instance && !program.sites[site]?.scoped) program.constants.add(fixed.instance);
    if (fixed) return constant(fixed.value);

    // Where a scoped service is needed again, it has been built already.
    const isFirst = lifetime === 'scoped' && !program.builds.has(registration);
    const build = isFirst ? linkBuild(linker, registration, site) : undefined;
    const slow = interpreted(inline(registration), site);
    const fromCache: Run = (container) => {
      const known = readCache(container, registration);
      if (known?.ready) {
        addNeed(program.holderAt(site), given ?? known);
        return known.value;
      }
      const isUsual = !known && container !== base && container.lifecycle?.stage !== 'closing';
      if (!isUsual || !build) return slow(container);
      const instance = new Instance(container, registration);
      addNeed(program.holderAt(site), instance);
      writeCache(container, registration, instance);
      program.at = build.site;
      return NOTHING;
    };
    return build ? { kind: 'either', first: fromCache, otherwise: build } : call(fromCache);
  }

  return linker;
}
