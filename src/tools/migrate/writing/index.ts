/** Assembles the text of the new wiring file. */

import { type OldContainer, topOf } from '../../analysis/old-containers/index.js';
import { isStatement, type Statement, Unclear } from '../../analysis/old-containers/model.js';
import { distinct, memoized } from '../../source/collections.js';
import { isTypeScript } from '../../source/files.js';
import { faultIn, type Load, loadsOf, runOrder } from '../../source/loading.js';
import { locate, type SourceFile } from '../../source/project.js';
import { isIdentifier } from '../../source/syntax.js';
import { Specifiers } from '../../source/writing/specifiers.js';
import type { Key, Plan } from '../planning/model.js';
import { writeBody } from './body.js';
import { Copier } from './copier.js';
import { importsOf, isMetadata, type OldImports } from './imports.js';
import { Layout } from './layout.js';
import { Names } from './names.js';
import { sectionsOf } from './nesting.js';
import { type Question, Questions, todoFor } from './questions.js';
import { repeatsIn } from './repeats.js';
import type { Tools } from './steps.js';
import { Typing } from './typing.js';
import { sharedVariables } from './variables.js';

export interface Output {
  text: string;
  questions: Question[];
  registrations: number;
  /** The user's files that the new one loads. */
  loaded: Set<SourceFile>;
  /** The files from which the new file imports a variable of the old set-up. */
  variableHomes: Set<SourceFile>;
}

const isToken = ({ name, variant }: Key): boolean =>
  variant !== undefined || (name.kind !== 'class' && name.kind !== 'string');

const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

/** The file whose code style the new file copies: the one with the last binding. */
function modelOf({ entries, firstFiles }: OldContainer): SourceFile {
  const last = entries.findLast((entry) => !isStatement(entry) && entry.at.frame);
  return last?.at.scope.file ?? (firstFiles[0] as SourceFile);
}

class Writer {
  readonly #old: OldContainer;
  readonly #plan: Plan;
  readonly #file: SourceFile;
  readonly #imports: OldImports;
  readonly #tools: Tools;
  readonly #tokens = new Map<Key, string>();
  readonly #questions = new Questions();

  constructor(old: OldContainer, plan: Plan, file: SourceFile, imports: OldImports) {
    this.#old = old;
    this.#plan = plan;
    this.#file = file;
    this.#imports = imports;
    const model = modelOf(old);
    const layout = new Layout(file, model);
    const names = new Names(new Specifiers(file, false, model));
    const copier = new Copier(file, names, layout, old);
    const typing = new Typing(names, copier, layout);
    this.#tools = {
      names,
      copier,
      layout,
      isTyped: isTypeScript(file.path),
      isTsyringe: old.dialect.library === 'tsyringe',
      typeOf: memoized((key: Key) => typing.of(key)),
      nameOf: (key, { old: { at } }) =>
        this.#tokens.get(key) ??
        (key.name.kind === 'string'
          ? layout.quoted(key.name.name)
          : names.of(key.name, 'value', at)),
    };

    names.declare('app');
    // Name the tokens for plain symbols first, so that their `@named` variants do not take the best
    // names.
    const keys = plan.keys
      .filter(isToken)
      .sort((a, b) => Number(a.variant !== undefined) - Number(b.variant !== undefined));
    for (const key of keys) {
      const name = key.name.name + capitalised(key.variant ?? '');
      this.#tokens.set(key, names.declare(name, `${key.name.holder?.name ?? 'the'}_${name}`));
    }
  }

  /** Writes the file, assuming that it will load the files in `running`. */
  write(running: Set<SourceFile>): Output {
    const [old, plan, file, tools, questions] = [
      this.#old,
      this.#plan,
      this.#file,
      this.#tools,
      this.#questions,
    ];
    const { names, copier, layout } = tools;
    const isPending = ({ at: { frame, scope }, kind }: Statement): boolean =>
      kind === 'acting' &&
      (!!frame?.node || (this.#imports.setUpFiles.has(scope.file) && !running.has(scope.file)));
    const general = old.questions.flatMap((doubt) => questions.ask(doubt));
    const body = writeBody({ old, plan, file, tools, questions, isPending });
    const strings = this.#strings();
    const start = `export const app = ${names.helper('createResolver')}${strings.name && `<${strings.name}>`}()`;
    const tokens = this.#tokenLines();

    const blanks = [...copier.blanks.values()];
    const variables = copier.variables
      .keys()
      .filter((each) => !blanks.some(({ name }) => name === each.name));
    const shared = sharedVariables(
      variables,
      old,
      (node) => copier.copied.has(node) || body.asked.has(node),
    );
    general.push(...[...plan.questions, ...shared].flatMap((doubt) => questions.ask(doubt)));
    if (questions.all.length)
      general.push(...plan.followUps.flatMap((doubt) => questions.ask(doubt)));
    const todo = (question: Question): string[] =>
      todoFor(question, file).map((line) => layout.comment(line));
    const blankLines = blanks
      .flatMap(({ name, doubt }) => [
        ...questions.ask(doubt, name),
        layout.statement(tools.isTyped ? `declare const ${name}: any` : `let ${name}`),
      ])
      .flatMap((line) => (typeof line === 'string' ? line : todo(line)));
    const parts = [
      general.flatMap(todo),
      tokens,
      strings.lines,
      [...blankLines, ...body.unplaced],
      [layout.statement(start)],
      ...sectionsOf(body, layout, todo),
    ];
    return {
      ...this.#withImports(parts, todo),
      variableHomes: copier.variableHomes,
      questions: questions.all,
      registrations: body.registrations,
    };
  }

  #withImports(
    parts: string[][],
    todo: (question: Question) => string[],
  ): Pick<Output, 'text' | 'loaded'> {
    const { layout, copier } = this.#tools;
    const { project, path } = this.#file;
    const code = parts.flat().filter((line) => !/^\s*\/\/[^\n]*$/.test(line));
    const withBare = (loads: Load[]): [string, SourceFile[]] => {
      const text = layout.file([this.#importLines(code.join('\n'), loads), ...parts]);
      return [text, runOrder(project.parse(path, text, 'would not parse'), () => false)];
    };
    const { effects, setUpFiles } = this.#imports;
    let [text, order] = withBare(effects);
    if (faultIn(order)) {
      // An import cycle has to be entered at the same file as in the old set-up.
      const loaded = new Set<SourceFile | undefined>(order);
      const entrances = [...setUpFiles].flatMap(loadsOf).filter(({ file }) => loaded.has(file));
      [text, order] = withBare([...effects, ...entrances]);
    }
    const fault = faultIn(order);
    const at = topOf(this.#old.firstFiles[0] as SourceFile);
    const loaded = new Set(order);
    const circle = `${fault}. Break that circle: if a service imports the container, see "Calls inside services" in docs/how-to/migrating.md.`;
    const marks = [
      ...(fault ? [new Unclear(at, circle)] : []),
      ...repeatsIn(this.#old, copier, loaded),
    ]
      .flatMap((doubt) => this.#questions.ask(doubt))
      .flatMap(todo);
    return { text: (marks.length ? layout.file([marks]) : '') + text, loaded };
  }

  #bareImport(specifier: string): string {
    const { layout } = this.#tools;
    return layout.statement(`import ${layout.quoted(specifier)}`);
  }

  /**
   * The import statements, in the old load order, because one module may rely on another's side
   * effects.
   */
  #importLines(code: string, effects: Load[]): string[] {
    const { names, layout, isTsyringe } = this.#tools;
    const { order } = this.#imports;
    const bare = distinct(
      effects.flatMap(
        ({ specifier, file }) =>
          (file ? names.specifiers.specifierFor(file.path) : specifier[0] !== '.' && specifier) ||
          [],
      ),
    );
    // tsyringe throws without `reflect-metadata`, and the user's classes may keep its decorators
    // for a while.
    if (isTsyringe && !bare.some(isMetadata) && locate(this.#file, 'reflect-metadata'))
      bare.push('reflect-metadata');
    const lines = new Map([
      ...bare.map((each): [string, string[]] => [each, [this.#bareImport(each)]]),
      ...names.importsFor(code, layout),
    ]);
    const rankOf = (specifier: string): number => {
      if (isMetadata(specifier)) return -2;
      if (specifier === 'fluent-di') return -1;
      return order.get(locate(this.#file, specifier) ?? '') ?? order.get(specifier) ?? order.size;
    };
    return [...lines].sort(([a], [b]) => rankOf(a) - rankOf(b)).flatMap(([, each]) => each);
  }

  #tokenLines(): string[] {
    const { names, layout, isTyped, typeOf } = this.#tools;
    return [...this.#tokens].map(([key, name]) => {
      const description = key.name.name + (key.variant === undefined ? '' : ` (${key.variant})`);
      const call = `${names.helper('token')}${isTyped ? `<${typeOf(key)}>` : ''}(${layout.quoted(description)})`;
      return layout.statement(`export const ${name} = ${call}`);
    });
  }

  /** The `Services` interface, which gives a type to each service that is named by a string. */
  #strings(): { name: string; lines: string[] } {
    const { names, layout, isTyped, typeOf } = this.#tools;
    const isName = ({ services, links }: Key): boolean =>
      services.some(({ naming }) => naming) || links.some(({ need }) => !need.isMany);
    const keys = this.#plan.keys.filter(
      (key) => key.name.kind === 'string' && !isToken(key) && isName(key),
    );
    if (!isTyped || !keys.length) return { name: '', lines: [] };
    const members = keys.map((key) => {
      const text = key.name.name;
      return layout.statement(
        `${layout.indent}${isIdentifier(text) ? text : layout.quoted(text)}: ${typeOf(key)}`,
      );
    });
    const name = names.declare('Services');
    return { name, lines: [`export interface ${name} {`, ...members, '}'] };
  }
}

/**
 * Writes the new file. The statements to copy depend on its imports and vice versa, so this repeats
 * until they agree.
 */
export function writeWiring(old: OldContainer, plan: Plan, file: SourceFile): Output {
  const imports = importsOf(old);
  const acting = old.entries.filter((entry) => isStatement(entry) && entry.kind === 'acting');
  let running = distinct(acting.map(({ at }) => at.scope.file)).filter((each) =>
    imports.setUpFiles.has(each),
  );
  for (;;) {
    const output = new Writer(old, plan, file, imports).write(new Set(running));
    if (running.every((each) => output.loaded.has(each))) return output;
    running = running.filter((each) => output.loaded.has(each));
  }
}
