/**
 * Tracks the old set-up's variables that are copied to the new file. A variable in a function or a
 * loop is copied once for each call or iteration.
 */

import type { OldContainer } from '../../analysis/old-containers/index.js';
import { type Frame, type Source, Unclear } from '../../analysis/old-containers/model.js';
import { ancestry, contains } from '../../analysis/old-containers/references.js';
import { distinct } from '../../source/collections.js';
import { type Binding, lookUp, type Scope } from '../../source/scopes.js';
import { isFunctionNode, type Node, unwrapped } from '../../source/syntax.js';
import { typeOfValue } from '../../source/types.js';
import { isMention, visitsOf, walk } from '../../source/walking.js';

/** The frame, meaning the call or loop iteration, that code in the scope `from` belongs to. */
function frameAround(from: Scope, innermost: Frame | undefined): Frame | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    for (let frame = innermost; frame; frame = frame.caller)
      if (frame.node === scope.node) return frame;
  }
  return undefined;
}

/** A map that keeps a separate value for each frame in which a key's code runs. */
export class PerFrame<K, V> {
  readonly #byKey = new Map<K, Map<Frame | undefined, V>>();

  get(key: K, { scope, frame }: Omit<Source, 'node'>): V | undefined {
    return this.#byKey.get(key)?.get(frameAround(scope, frame));
  }

  set(key: K, { scope, frame }: Omit<Source, 'node'>, value: V): void {
    this.#byKey.set(key, (this.#byKey.get(key) ?? new Map()).set(frameAround(scope, frame), value));
  }

  keys(): K[] {
    return [...this.#byKey.keys()];
  }

  values(): V[] {
    return [...this.#byKey.values()].flatMap((each) => [...each.values()]);
  }
}

/** Whether a variable is safe to copy: it never changes, and does not create an object. */
function isPlain({ node, scope, statement }: Binding): boolean {
  if (node.type !== 'VariableDeclarator') return true;
  if (!node.init || (statement?.type === 'VariableDeclaration' && statement.kind !== 'const'))
    return false;
  const init = { node: node.init, scope };
  if (isFunctionNode(unwrapped(node.init)) || typeOfValue(init).kind === 'primitive') return true;
  return !walk(init).some((visit) => /^(New|Call|Object|Array)Expression$/.test(visit.node.type));
}

/**
 * Asks about copied variables that other code uses too. The copy would not see that code's changes.
 */
export function sharedVariables(
  variables: Binding[],
  old: OldContainer,
  isAccountedFor: (node: Node) => boolean,
): Unclear[] {
  const waiting = new Set(variables.filter((each) => !isPlain(each)));
  const files = distinct([...waiting].map(({ scope }) => scope.file));
  return files.flatMap(visitsOf).flatMap((visit) => {
    const binding =
      isMention(visit) && !visit.isInType && lookUp(visit.node.name, visit.scope, 'value');
    if (!binding || !waiting.has(binding) || contains(binding.node, visit.node)) return [];
    if (old.isInBinding(visit) || [...ancestry(visit)].some(({ node }) => isAccountedFor(node)))
      return [];
    waiting.delete(binding);
    return new Unclear(
      visit,
      'a variable is copied, but this line uses it too. Export it, so that there is only one.',
      binding.name,
    );
  });
}
