/**
 * A file that is being typed in, and has no part in the wiring. Only its constructors can have findings, so it is
 * enough to judge those against the saved project. That takes a few milliseconds, however large the project is.
 */

import { type SourceFile, textOf } from '../source/project.js';
import { type Binding, lookUp, topScope } from '../source/scopes.js';
import { type Thing, thingOf } from '../source/things.js';
import { classLine, named, type Type } from '../source/types.js';
import { isMention, type Visit, visitsOf } from '../source/walking.js';
import type { Registration } from './survey/registrations.js';

const MEANINGS = ['value', 'type'] as const;

const sourceOf = (binding: Binding | undefined): string | undefined =>
  binding && textOf(binding.scope.file, binding.node);

/** Whether a type stands in a function's result or its statements, where no list depends on it. */
const isInResultOrBody = ({ key, node, parent }: Visit): boolean =>
  key === 'returnType' || node.type === 'BlockStatement' || (!!parent && isInResultOrBody(parent));

export class Draft {
  readonly #saved: SourceFile;
  readonly #file: SourceFile;
  /** For each class or function of the saved file, the one of its name in the draft. */
  readonly #successors = new Map<Thing | undefined, Thing | undefined>();

  constructor(saved: SourceFile, file: SourceFile) {
    this.#saved = saved;
    this.#file = file;
  }

  /** Whether its constructors depend on an edited type of the same file, or on a base class there. */
  isTangled(): boolean {
    const top = topScope(this.#file);
    return visitsOf(this.#file).some((visit) => {
      const isBase = visit.key === 'superClass';
      const isType = visit.isInType && visit.key !== 'id' && !isInResultOrBody(visit);
      if (!isMention(visit) || !(isBase || isType)) return false;
      return MEANINGS.some((meaning) => {
        const binding = lookUp(visit.node.name, visit.scope, meaning);
        if (binding?.scope !== top || binding.from) return false;
        const before = topScope(this.#saved)[meaning].get(binding.name);
        return isBase || sourceOf(before) !== sourceOf(binding);
      });
    });
  }

  /** Has the draft's own names mean the saved file's things, which are the ones that are registered. */
  link(): void {
    const [top, savedTop] = [topScope(this.#file), topScope(this.#saved)];
    for (const meaning of MEANINGS) {
      for (const [name, binding] of top[meaning]) {
        const before = savedTop[meaning].get(name);
        if (!before || before.from || binding.from) continue;
        if (meaning === 'value')
          this.#successors.set(thingOf(before, meaning), thingOf(binding, meaning));
        top[meaning].set(name, before);
      }
    }
  }

  /** The registration with its constructor as it is in the draft, if the draft still has that. */
  edited(registration: Registration): Registration | undefined {
    const type = classLine(registration.maker as Type).find(({ thing }) =>
      this.#successors.has(thing),
    );
    const successor = this.#successors.get(type?.thing);
    return type && successor && { ...registration, maker: named(successor, type.args) };
  }
}
