/** Keeps the items that `wire` could not write again, for when a parameter is gone only for a moment. */

import { identifierIn } from '../../source/syntax.js';
import type { Resolvers } from '../survey/resolvers.js';
import { flattened } from './entries.js';
import type { Catalogue } from './items.js';
import type { Decision } from './lists.js';
import type { Written } from './written.js';

/** A string is found by its parameter's name, so nothing shows whether it was the user's choice. */
function isChoice({ wrapper, inner, name }: Written, catalogues: Catalogue[]): boolean {
  if (wrapper === 'value') return identifierIn(inner) !== 'undefined';
  return !!name && (name.kind === 'string' || catalogues.some((each) => each.isStandIn(name)));
}

/** If a decision drops such an item, it becomes a question. */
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
