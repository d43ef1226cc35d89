/** Turns a list's entries into source text, and records the imports that this text needs. */

import type { Code } from '../../source/scopes.js';
import type { Ast, Node } from '../../source/syntax.js';
import { libraryThing, type Thing } from '../../source/things.js';
import type { Imports, Spelling } from '../../source/writing/imports.js';
import { type Element, relisted } from '../../source/writing/lists.js';
import type { Style } from '../../source/writing/text.js';
import { type Entry, flattened, isUnchanged } from './entries.js';

export const joined = (elements: Element[]): string => elements.map(({ text }) => text).join(', ');

/**
 * The text of each entry, for the list in the call `at`. If an entry cannot be written, returns the
 * reason and records no import.
 */
export function writeItems(
  entries: Entry[],
  at: Code,
  style: Style,
  imports: Imports,
): Element[] | string {
  const spellings: Spelling[] = [];
  const copies: Node[] = [];

  function spell(thing: Thing): string {
    const spelling = imports.spell(thing, at);
    spellings.push(spelling);
    return 'text' in spelling ? spelling.text : '';
  }

  function copy(node: Node): string {
    copies.push(node);
    return style.textOf(node);
  }

  const wrapped = (helper: string, inner: string): string =>
    `${spell(libraryThing(style.file.project, helper))}(${inner})`;

  /** An existing `unitOfWork(…)` call with new arguments. Its layout and comments are kept. */
  function renamed({ callee, arguments: old, end }: Ast.CallExpression, names: Element[]): string {
    const start = style.file.text.indexOf('(', callee.end);
    return `${copy(callee)}(${relisted(style, { start, end }, old, names).text})`;
  }

  function textFor(entry: Entry): string {
    const { name, wrapper, was, members } = entry;
    if (was && isUnchanged(entry, was)) return copy(was.node);
    if (members) {
      const names = flattened(members).map(elementFor);
      return was?.node.type === 'CallExpression'
        ? renamed(was.node, names)
        : wrapped('unitOfWork', joined(names));
    }
    const inner = was ? copy(was.inner) : name ? spell(name) : 'undefined';
    return wrapper ? wrapped(wrapper, inner) : inner;
  }

  function elementFor(entry: Entry): Element {
    const { was, replaces } = entry;
    // If the replaced item has comments inside, treat it as removed. `relisted` then keeps the
    // comments at the end of the list.
    const hasComments = replaces && style.commentsIn(replaces.node.start, replaces.node.end).length;
    return { text: textFor(entry), was: hasComments ? undefined : (replaces ?? was)?.node };
  }

  const elements = entries.map(elementFor);
  for (const spelling of spellings) if ('why' in spelling) return spelling.why;
  for (const spelling of spellings) if ('commit' in spelling) spelling.commit();
  for (const node of copies) imports.keep({ node, scope: at.scope });
  return elements;
}
