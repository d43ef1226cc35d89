/**
 * A `Draft` is the unsaved text of a file that has no part in the wiring, such as a service class
 * that the user is typing in. Only its constructors can have findings, so it is enough to check
 * those against the saved project. That takes a few milliseconds, however large the project is.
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

/**
 * Whether a type is in a function's return type or body, where it cannot affect a dependency list.
 */
const isInResultOrBody = ({ key, node, parent }: Visit): boolean =>
  key === 'returnType' || node.type === 'BlockStatement' || (!!parent && isInResultOrBody(parent));

export class Draft {
  readonly #saved: SourceFile;
  readonly #file: SourceFile;
  /** Maps each class or function of the saved file to the one with the same name in the draft. */
  readonly #successors = new Map<Thing | undefined, Thing | undefined>();

  constructor(saved: SourceFile, file: SourceFile) {
    this.#saved = saved;
    this.#file = file;
  }

  /**
   * Whether the draft's constructors may depend on a base class in the same file, or on a type
   * there that was edited. If so, this shortcut does not work, and a full analysis is needed.
   */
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

  /**
   * Points the draft's top-level names at the saved file's things, because those are the registered
   * ones.
   */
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

  /**
   * A copy of `registration` with the draft's constructor. `undefined` if the draft lacks the
   * class.
   */
  edited(registration: Registration): Registration | undefined {
    const type = classLine(registration.maker as Type).find(({ thing }) =>
      this.#successors.has(thing),
    );
    const successor = this.#successors.get(type?.thing);
    return type && successor && { ...registration, maker: named(successor, type.args) };
  }
}
