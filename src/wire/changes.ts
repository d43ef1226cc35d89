/** The last stage: turns the decisions for one file into edits, and says what each does. */

import { distinct } from '../source/collections.js';
import type { SourceFile } from '../source/project.js';
import type { Code } from '../source/scopes.js';
import { type Node, unwrapped } from '../source/syntax.js';
import { libraryThing, type Thing } from '../source/things.js';
import { Imports, type Spelling } from '../source/writing/imports.js';
import { type Element, relisted } from '../source/writing/lists.js';
import { type Edit, insertion, Style } from '../source/writing/text.js';
import { endOfChain, ownStatementOf } from './chains.js';
import type { Decision, Entry } from './lists.js';
import type { Registration, Step } from './registrations.js';
import { labelOf, wording } from './report.js';

/** A line of the report. It is about the place of `edit`, which may be one that changes nothing. */
export interface Note {
  kind: 'list' | 'added' | 'question';
  edit: Edit;
  text: string;
}

const LIFETIME_STEPS = { transient: '', singleton: '.asSingleton()', scoped: '.asScoped()' };

const listOf = (elements: Element[]): string => `[${elements.map(({ text }) => text).join(', ')}]`;

export class Changes {
  readonly notes: Note[] = [];
  readonly #edits: Edit[] = [];
  readonly #style: Style;
  readonly #imports: Imports;

  /** `library` is the entry that helpers come from, if the file imports none yet. */
  constructor(file: SourceFile, own: Registration[], library: string) {
    const calls = own.flatMap(({ first, call }) => [first, ...(call ? [call] : [])]);
    const names = calls.map(({ node, scope }) => ({
      node: unwrapped(node.arguments[0] as Node),
      scope,
    }));
    this.#style = new Style(file);
    this.#imports = new Imports(this.#style, names, library);
  }

  obstacleToNaming(thing: Thing, { last }: Registration): string | undefined {
    const spelling = this.#imports.spell(thing, last);
    return 'why' in spelling ? spelling.why : undefined;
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
      const inner = was ? this.#style.textOf(was.inner) : name ? spell(name) : 'undefined';
      const text = wrapper ? `${spell(libraryThing(project, wrapper))}(${inner})` : inner;
      return { text, was: was?.node };
    });
    for (const spelling of spellings) if ('why' in spelling) return spelling.why;
    for (const spelling of spellings) if ('commit' in spelling) spelling.commit();
    return elements;
  }

  /** A registration in a statement of its own gets one more beside it. Any other has its chain made longer. */
  #surroundings(after: Registration): { at: number; before: string; end: string } {
    const style = this.#style;
    const statement = ownStatementOf(after)?.node;
    const { object, property } = after.first.node.callee;
    if (statement) {
      const at = style.afterComments(statement.end);
      const endsLine = /[\r\n]/.test(style.file.text[at] ?? '\n');
      const before = style.newline + style.indentAt(statement.start) + style.textOf(object);
      return { at, before, end: endsLine ? style.semicolon : ';' };
    }
    const isTall = /[\r\n]/.test(style.textOf({ start: object.end, end: property.start }));
    const before = isTall ? style.newline + style.indentAt(property.start) : '';
    return { at: endOfChain(after.last).node.end, before, end: '' };
  }

  #register({ name, last, addition }: Registration, elements: Element[] | undefined): Edit {
    const { after, lifetime } = addition as NonNullable<Registration['addition']>;
    const [{ text }] = this.#elements([{ name }], last) as [Element];
    const steps = `register(${text}${elements ? `, ${listOf(elements)}` : ''})${LIFETIME_STEPS[lifetime]}`;
    const { at, before, end } = this.#surroundings(after);
    const edit = insertion(at, `.${steps}${end}`);
    this.#edits.push(insertion(at, before));
    this.notes.push({
      kind: 'added',
      edit,
      text: `added ${steps}${lifetime === 'transient' ? ', a transient' : ''}`,
    });
    return edit;
  }

  /** Gives what it has written, in words. */
  #relist({ registration, array, written, entries = [] }: Decision, elements: Element[]): string {
    const { node, scope } = registration.call as Step;
    if (!array) {
      this.#edits.push(insertion((node.arguments[0] as Node).end, `, ${listOf(elements)}`));
      return listOf(elements);
    }
    for (const item of written) {
      const entry = entries.find(({ was }) => was === item);
      const call = unwrapped(item.node);
      if (!entry) this.#imports.drop({ node: item.node, scope });
      else if (entry.wrapper !== item.wrapper && item.wrapper && call.type === 'CallExpression')
        this.#imports.drop({ node: call.callee, scope });
    }
    this.#edits.push(
      relisted(
        this.#style,
        array,
        written.map((item) => item.node),
        elements,
      ),
    );
    const before = written.map((item) => ({ text: this.#style.textOf(item.node) }));
    return `${listOf(elements)}, in place of ${listOf(before)}`;
  }

  add(decision: Decision): void {
    const { registration, entries, questions } = decision;
    const { addition, call, first, last, maker } = registration;
    const label = maker?.thing ? labelOf(maker.thing) : '';
    const problems = questions.map((each) => wording(each, (node) => this.#style.textOf(node)));
    const result = entries && this.#elements(entries, call ?? last);
    const elements = typeof result === 'string' ? undefined : result;
    if (typeof result === 'string') problems.push(result);

    const edit = addition
      ? this.#register(registration, elements)
      : insertion((call ?? first).node.callee.property.start, '');
    if (elements && !addition)
      this.notes.push({
        kind: 'list',
        edit,
        text: `${label}: ${this.#relist(decision, elements)}`,
      });
    this.#edits.push(edit);
    for (const text of distinct(problems))
      this.notes.push({ kind: 'question', edit, text: `${label}: ${text}` });
  }

  edits(): Edit[] {
    return [...this.#imports.edits(), ...this.#edits];
  }
}
