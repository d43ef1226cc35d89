/**
 * Protects list items that the user chose and `wire` could not restore. Under `--watch`, a
 * parameter may be missing only while the user types.
 */

import { identifierIn } from '../../source/syntax.js';
import type { Resolvers } from '../survey/resolvers.js';
import { flattened } from './entries.js';
import type { Catalogue } from './items.js';
import type { Decision } from './lists.js';
import type { Written } from './written.js';

/**
 * Whether `wire` might not write this item again. Every string counts: a string is matched only by
 * its parameter's name, so we cannot tell whether the user chose it.
 */
function isChoice({ wrapper, inner, name }: Written, catalogues: Catalogue[]): boolean {
  if (wrapper === 'value') return identifierIn(inner) !== 'undefined';
  return !!name && (name.kind === 'string' || catalogues.some((each) => each.isStandIn(name)));
}

/** If `decision` would drop an item that the user chose, leaves the list alone and asks instead. */
export function keepChoices(decision: Decision, resolvers: Resolvers): void {
  const { registration, written, entries, questions } = decision;
  if (!entries) return;
  const catalogues = resolvers.cataloguesOf(registration);
  const staying = new Set(flattened(entries).map(({ was }) => was?.inner));
  const item = written
    .flatMap((each) => each.members ?? each)
    .find((each) => !staying.has(each.inner) && isChoice(each, catalogues));
  if (!item) return;
  questions.push({ kind: 'choice', item });
  decision.entries = undefined;
}
