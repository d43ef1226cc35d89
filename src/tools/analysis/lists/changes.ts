/** The last stage: turns the decisions for one file into edits, and says what each does. */

import { distinct } from '../../source/collections.js';
import type { SourceFile } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { type Node, unwrapped } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { Imports } from '../../source/writing/imports.js';
import { type Element, relisted } from '../../source/writing/lists.js';
import { type Edit, insertion, Style } from '../../source/writing/text.js';
import { endOfChain, ownStatementOf } from '../survey/chains.js';
import { listIndexOf, type Registration, type Step } from '../survey/registrations.js';
import type { Entry } from './entries.js';
import { joined, writeItems } from './item-text.js';
import type { Decision } from './lists.js';
import { subjectOf, wording } from './report.js';

/** A line of the report. It is about the place of `edit`, which may be one that changes nothing. */
export interface Note {
  kind: 'list' | 'added' | 'question';
  edit: Edit;
  text: string;
}

const LIFETIME_STEPS = { transient: '', singleton: '.asSingleton()', scoped: '.asScoped()' };

const listOf = (elements: Element[]): string => `[${joined(elements)}]`;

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

  #elements(entries: Entry[], at: Code): Element[] | string {
    return writeItems(entries, at, this.#style, this.#imports);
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
  #relist({ registration, array, written }: Decision, elements: Element[]): string {
    const { node, scope } = registration.call as Step;
    if (!array) {
      const maker = node.arguments[listIndexOf(registration.role) - 1] as Node;
      this.#edits.push(insertion(maker.end, `, ${listOf(elements)}`));
      return listOf(elements);
    }
    for (const item of written) this.#imports.drop({ node: item.node, scope });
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
    const { addition, call, first, last } = registration;
    const label = subjectOf(registration);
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
