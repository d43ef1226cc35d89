/** The last stage: turns the decisions for one file into edits, and says what each does. */

import { type SyntaxNode, unwrapped } from '../../plugin/syntax.js';
import { type Decision, type Entry, isTsyringeSingleton } from '../lists.js';
import type { SourceFile } from '../reading/project.js';
import type { Code } from '../reading/scopes.js';
import { libraryThing, type Thing } from '../reading/things.js';
import { methodOf, STEP } from '../receivers.js';
import type { Registration, Wiring } from '../registrations.js';
import { labelOf, wording } from '../report.js';
import { Imports, type Spelling } from './imports.js';
import { type Edit, type Element, insertion, relisted, Style } from './text.js';

/** A line of the report. It is about the place of `edit`, which may be one that changes nothing. */
export interface Note {
  kind: 'list' | 'added' | 'question';
  edit: Edit;
  text: string;
}

const isLink = (node: SyntaxNode | undefined): boolean =>
  !!node && (STEP.test(methodOf(node)) || /^(register|replace)$/.test(methodOf(node)));

export class Changes {
  readonly notes: Note[] = [];
  readonly #edits: Edit[] = [];
  readonly #style: Style;
  readonly #imports: Imports;
  readonly #parents: Wiring['parents'];
  readonly #chainEnds = new Map<SyntaxNode, SyntaxNode>();

  constructor(file: SourceFile, own: Registration[], parents: Wiring['parents'], library: string) {
    const calls = own.flatMap(({ first, call }) => [first, ...(call ? [call] : [])]);
    const names = calls.map(({ node, scope }) => ({
      node: unwrapped(node.arguments[0]) as SyntaxNode,
      scope,
    }));
    this.#style = new Style(file);
    this.#imports = new Imports(this.#style, names, library);
    this.#parents = parents;
  }

  canName(thing: Thing, { last }: Registration): boolean {
    return 'text' in this.#imports.spell(thing, last);
  }

  /** The elements of a list, with their imports made; or else why they cannot be written. */
  #elements(entries: Entry[], at: Code): Element[] | string {
    const { project } = this.#style.file;
    const spellings: Spelling[] = [];
    const spell = (thing: Thing): string => {
      const spelling = this.#imports.spell(thing, at);
      spellings.push(spelling);
      return 'text' in spelling ? spelling.text : '';
    };
    const elements = entries.map(({ name, wrapper, was }): Element => {
      if (was && was.wrapper === wrapper)
        return { text: this.#style.textOf(was.node), was: was.node };
      const inner = was ? this.#style.textOf(was.inner) : spell(name as Thing);
      return {
        text: wrapper ? `${spell(libraryThing(project, wrapper))}(${inner})` : inner,
        was: was?.node,
      };
    });
    for (const spelling of spellings) if ('why' in spelling) return spelling.why;
    for (const spelling of spellings) if ('commit' in spelling) spelling.commit();
    return elements;
  }

  /** The last step of the chain that a call is in. */
  #endOfChain(call: SyntaxNode): SyntaxNode {
    const passed: SyntaxNode[] = [];
    let end = call;
    while (!this.#chainEnds.has(end)) {
      const member = this.#parents.get(end) as SyntaxNode;
      const next = member.object === end ? this.#parents.get(member) : undefined;
      passed.push(end);
      if (isLink(next)) end = next as SyntaxNode;
      else this.#chainEnds.set(end, end);
    }
    end = this.#chainEnds.get(end) as SyntaxNode;
    for (const each of passed) this.#chainEnds.set(each, end);
    return end;
  }

  /** A registration in a statement of its own gets one more beside it. Any other has its chain made longer. */
  #addition({ first, last }: Registration, steps: string): Edit {
    const style = this.#style;
    const end = this.#endOfChain(last.node);
    const statement = this.#parents.get(end) as SyntaxNode;
    const { object } = first.node.callee;
    const isPlain = !object.callee && end === last.node && statement.type === 'ExpressionStatement';
    if (isPlain && Array.isArray(this.#parents.get(statement)?.body)) {
      const line = style.indentAt(statement.start) + style.textOf(object) + steps + style.semicolon;
      const at = style.afterComments(statement.end);
      const endsLine = /[\r\n]/.test(style.file.text[at] ?? '\n');
      return insertion(at, style.newline + line + (endsLine || style.semicolon ? '' : ';'));
    }
    const { property } = first.node.callee;
    const isTall = /[\r\n]/.test(style.textOf({ start: object.end, end: property.start }));
    return insertion(
      end.end,
      (isTall ? style.newline + style.indentAt(property.start) : '') + steps,
    );
  }

  add({ registration, array, written, entries, questions }: Decision, singletons: boolean): void {
    const { after, call, first, last, maker } = registration;
    const at = call ?? last;
    const problems = questions.map((each) => wording(each, (node) => this.#style.textOf(node)));
    const isSame =
      array &&
      entries?.length === written.length &&
      entries.every(
        ({ was, wrapper }, index) => was === written[index] && was?.wrapper === wrapper,
      );
    let elements = entries && !isSame ? this.#elements(entries, at) : undefined;
    if (typeof elements === 'string') {
      problems.push(elements);
      elements = undefined;
    }
    const list = elements && `[${elements.map(({ text }) => text).join(', ')}]`;
    const label = maker ? labelOf(maker) : '';
    let mark = insertion((call ?? first).node.callee.property.start, '');

    if (after) {
      const [name] = this.#elements([{ name: maker as Thing }], at) as [Element];
      const lifetime = singletons || isTsyringeSingleton(maker as Thing) ? '.asSingleton()' : '';
      const steps = `.register(${name.text}${list ? `, ${list}` : ''})${lifetime}`;
      const { start, text } = this.#addition(after, steps);
      const cut = text.lastIndexOf(steps);
      mark = insertion(start, text.slice(cut));
      this.#edits.push(insertion(start, text.slice(0, cut)));
      this.notes.push({ kind: 'added', edit: mark, text: `added ${steps.slice(1)}` });
    } else if (elements) {
      for (const item of written) {
        const entry = entries?.find(({ was }) => was === item);
        if (!entry) this.#imports.drop(item.node);
        else if (item.wrapper && entry.wrapper !== item.wrapper)
          this.#imports.drop((unwrapped(item.node) as SyntaxNode).callee);
      }
      const before = `[${written.map(({ node }) => this.#style.textOf(node)).join(', ')}]`;
      this.#edits.push(
        array
          ? relisted(this.#style, array, array.elements, elements)
          : insertion(at.node.arguments[0].end, `, ${list}`),
      );
      this.notes.push({
        kind: 'list',
        edit: mark,
        text: `${label}: ${list}${array ? `, in place of ${before}` : ''}`,
      });
    }
    this.#edits.push(mark);
    for (const text of problems)
      this.notes.push({ kind: 'question', edit: mark, text: `${label}: ${text}` });
  }

  edits(): Edit[] {
    return [...this.#imports.edits(), ...this.#edits];
  }
}
