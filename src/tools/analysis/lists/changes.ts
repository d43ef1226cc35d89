/** The last stage of `lists/`: turns the decisions for one file into findings with text edits. */

import type { SourceFile } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { type Node, unwrapped } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { Imports } from '../../source/writing/imports.js';
import { type Element, relisted } from '../../source/writing/lists.js';
import { insertion, Style } from '../../source/writing/text.js';
import { type Finding, findingAt, oneLine } from '../findings.js';
import { endOfChain, ownStatementOf } from '../survey/chains.js';
import { listIndexOf, type Registration, type Step } from '../survey/registrations.js';
import { type Entry, flattened } from './entries.js';
import { joined, writeItems } from './item-text.js';
import type { Decision, Question } from './lists.js';
import type { RegisteringFiles } from './registering-files.js';
import { subjectOf, wording } from './report.js';

const LIFETIME_STEPS = { transient: '', singleton: '.asSingleton()', scoped: '.asScoped()' };

const listOf = (elements: Element[]): string => `[${joined(elements)}]`;

function codeOf(question: Question, { needs }: Decision): Finding['code'] {
  const need = question.kind === 'unregistered' && needs.find(({ name }) => name === question.name);
  return need && !need.isNew ? 'listed-class' : 'question';
}

export class Changes {
  readonly #style: Style;
  readonly #imports: Imports;
  readonly #registering: RegisteringFiles;

  /**
   * `library` is the fluent-di entry to import helpers from, unless the file already imports one.
   */
  constructor(
    file: SourceFile,
    own: Registration[],
    library: string,
    registering: RegisteringFiles,
  ) {
    this.#registering = registering;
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
    return 'why' in spelling ? spelling.why : this.#registering.obstacleTo(thing, this.#style.file);
  }

  #elements(entries: Entry[], at: Code): Element[] | string {
    for (const { name, was } of flattened(entries)) {
      const obstacle = name && !was && this.#registering.obstacleTo(name, this.#style.file);
      if (obstacle) return obstacle;
    }
    return writeItems(entries, at, this.#style, this.#imports);
  }

  /**
   * Where and how to insert a registration behind `after`. If `after` is a statement by itself, the
   * new one gets its own statement. Otherwise it is appended to the chain.
   */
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

  #registered({ name, last, addition }: Registration, elements: Element[] | undefined): Finding {
    const { after, lifetime } = addition as NonNullable<Registration['addition']>;
    const [{ text }] = this.#elements([{ name }], last) as [Element];
    const steps = `register(${text}${elements ? `, ${listOf(elements)}` : ''})${LIFETIME_STEPS[lifetime]}`;
    const { at, before, end } = this.#surroundings(after);
    const edit = insertion(at, `.${steps}${end}`);
    const message = `added ${steps}${lifetime === 'transient' ? ', a transient' : ''}`;
    const fixes = [insertion(at, before), edit];
    return { ...findingAt(last, 'added', message), fixes, insertion: edit };
  }

  #relisted(decision: Decision, elements: Element[]): Finding {
    const { registration, array, written, isAutowired } = decision;
    const call = registration.call as Step;
    const [subject, list] = [subjectOf(registration), listOf(elements)];
    if (!array) {
      const maker = call.node.arguments[listIndexOf(registration.role) - 1] as Node;
      const message = isAutowired
        ? `${subject} is autowired. fluent-di wire would give it the list ${list}.`
        : `${subject} needs the list ${list}.`;
      const fixes = [insertion(maker.end, `, ${list}`)];
      return { ...findingAt(call, 'list', message), deed: oneLine(`${subject}: ${list}`), fixes };
    }
    const nodes = written.map(({ node }) => node);
    for (const node of nodes) this.#imports.drop({ node, scope: call.scope });
    const before = listOf(nodes.map((node) => ({ text: this.#style.textOf(node) })));
    return {
      ...findingAt(call, 'list', `${subject} needs the list ${list}, in place of ${before}.`),
      deed: oneLine(`${subject}: ${list}, in place of ${before}`),
      fixes: [relisted(this.#style, array, nodes, elements)],
    };
  }

  #findingsOf(decision: Decision): Finding[] {
    const { registration, entries, questions } = decision;
    const { addition, call, first, last } = registration;
    const result = entries && this.#elements(entries, call ?? last);
    const elements = typeof result === 'string' ? undefined : result;
    const change = addition
      ? this.#registered(registration, elements)
      : elements && this.#relisted(decision, elements);

    const problems = new Map(
      questions.map((each) => [
        wording(each, (node) => this.#style.textOf(node)),
        codeOf(each, decision),
      ]),
    );
    if (typeof result === 'string') problems.set(result, 'question');
    const asked = [...problems].map(([text, code]) => ({
      ...findingAt(call ?? first, code, `${subjectOf(registration)}: ${text}`),
      insertion: change?.insertion,
    }));
    return change ? [change, ...asked] : asked;
  }

  /**
   * The findings for all decisions. The import edits are attached to the first finding with a fix.
   */
  findingsFor(decisions: Decision[]): Finding[] {
    const findings = decisions.flatMap((each) => this.#findingsOf(each));
    findings.find(({ fixes }) => fixes.length)?.fixes.unshift(...this.#imports.edits());
    return findings;
  }
}
