/**
 * A resolver in a field can be followed only as `this.name` in the field's own class. This file
 * detects other ways of reading the field.
 */

import { classAround, keyIn } from '../../source/fields.js';
import type { Neighbours } from '../../source/neighbours.js';
import type { Code } from '../../source/scopes.js';
import { identifierIn, keyOf, patternOf } from '../../source/syntax.js';

/** If a slot (a variable or a field) is a field: its name, and whether it is private. */
function fieldIn({ node }: Code): { key: string; isPrivate: boolean } | undefined {
  if (node.type === 'MemberExpression' && node.object.type === 'ThisExpression' && !node.computed)
    return { key: keyIn(node), isPrivate: node.property.type === 'PrivateIdentifier' };
  if (node.type === 'TSParameterProperty')
    return {
      key: identifierIn(patternOf(node)) ?? '',
      isPrivate: node.accessibility === 'private',
    };
  if (node.type !== 'PropertyDefinition') return undefined;
  const key = keyOf(node);
  return { key: key ?? '', isPrivate: !key || node.accessibility === 'private' };
}

const inPattern = (name: string): string => name.replace(/[^\p{L}\p{N}_]/gu, '.');

/** Whether a slot is a field that may be read other than as `this.name`. This is a text search. */
export function isReadElsewhere(slot: Code, neighbours: Neighbours): boolean {
  const field = fieldIn(slot);
  if (!field) return false;
  const [key, type] = [field.key, classAround(slot.scope)?.name ?? ''].map(inPattern);
  const destructured = `\\b${key}\\b[^{}]*\\}\\s*=\\s*this\\b`;
  if (field.isPrivate) return new RegExp(destructured).test(slot.scope.file.text);
  const fromOutside = `(?<!\\bthis)\\.${key}\\b|\\bextends\\s+[\\w.]*${type}\\b`;
  return !!neighbours.matching(new RegExp(`${fromOutside}|${destructured}`)).length;
}
