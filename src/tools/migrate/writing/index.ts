/** The text of the new file. */

import { dirname, relative } from 'node:path';
import { importsLibrary, type OldContainer } from '../../analysis/old-containers/index.js';
import { orUnclear, Unclear } from '../../analysis/old-containers/model.js';
import { distinct, groupBy, memoized } from '../../source/collections.js';
import { isTypeScript, slashed } from '../../source/files.js';
import { faultIn, loadsOf, runOrder } from '../../source/loading.js';
import { linesOfFile, locate, type SourceFile } from '../../source/project.js';
import { topScope } from '../../source/scopes.js';
import { isIdentifier, offsetOf } from '../../source/syntax.js';
import { Specifiers } from '../../source/writing/specifiers.js';
import type { Key, Plan, Service } from '../plan.js';
import { leadOf } from './comments.js';
import { Copier } from './copier.js';
import { Layout } from './layout.js';
import { Names } from './names.js';
import { Chain, type Tools } from './steps.js';
import { Typing } from './typing.js';

export interface Output {
  text: string;
  doubts: Unclear[];
  registrations: number;
}

const isToken = ({ name, variant }: Key): boolean =>
  variant !== undefined || (name.kind !== 'class' && name.kind !== 'string');

const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

/** A file that calls the container shows the project's style. */
function modelOf({ runner, entries }: OldContainer): SourceFile {
  return (
    runner.ledger.bindings.findLast(({ at }) => at.frame)?.at.scope.file ??
    (entries[0] as SourceFile)
  );
}

class Writer {
  readonly #old: OldContainer;
  readonly #plan: Plan;
  readonly #file: SourceFile;
  readonly #tools: Tools;
  readonly #tokens = new Map<Key, string>();
  readonly #doubts: Unclear[] = [];

  constructor(old: OldContainer, plan: Plan, file: SourceFile) {
    this.#old = old;
    this.#plan = plan;
    this.#file = file;
    const model = modelOf(old);
    const layout = new Layout(model);
    const names = new Names(new Specifiers(file, false, model));
    const copier = new Copier(file, names, layout, old.runner.variables);
    const typing = new Typing(names, copier, layout);
    this.#tools = {
      names,
      copier,
      layout,
      isTyped: isTypeScript(file.path),
      typeOf: memoized((key: Key) => typing.of(key)),
      nameOf: (key, { old: { at } }) =>
        this.#tokens.get(key) ??
        (key.name.kind === 'string'
          ? layout.quoted(key.name.name)
          : names.of(key.name, 'value', at)),
    };

    names.declare('app');
    // Symbols have the first choice of names, and their variants the second.
    const keys = plan.keys
      .filter(isToken)
      .sort((a, b) => Number(a.variant !== undefined) - Number(b.variant !== undefined));
    for (const key of keys) {
      const name = key.name.name + capitalised(key.variant ?? '');
      this.#tokens.set(key, names.declare(name, `${key.name.holder?.name ?? 'the'}_${name}`));
    }
  }

  write(): Output {
    const { names, copier, layout } = this.#tools;
    const sections = this.#sections();
    const registrations = this.#plan.services.length - this.#doubts.length;
    const strings = this.#strings();
    const start = `export const app = ${names.helper('createResolver')}${strings.name && `<${strings.name}>`}()`;
    const tokens = this.#tokenLines();
    const marks = copier.sharedConstants().map((doubt) => this.#mark(doubt));
    const body = [
      tokens,
      strings.lines,
      [...marks, ...copier.declarations],
      [layout.statement(start)],
      ...sections,
    ];
    const textWith = (first: string[]): string =>
      layout.file([[...first, ...names.statements(layout)], ...body]);
    const faultOf = (text: string): string | undefined =>
      faultIn(
        runOrder(this.#file.project.parse(this.#file.path, text, 'would not parse'), () => false),
      );

    const effects = this.#effects();
    let text = textWith(effects);
    if (faultOf(text)) {
      const note = layout.comment(
        'Some files import each other, and load only in the order that this gives them.',
      );
      const old = this.#old.entries.flatMap(
        ({ path }) => names.specifiers.specifierFor(path) ?? [],
      );
      text = textWith([...effects, note, ...old.map((each) => this.#effect(each))]);
    }
    const fault = faultOf(text);
    const [{ program }] = this.#old.entries as [SourceFile];
    const at = { node: program, scope: topScope(this.#old.entries[0] as SourceFile) };
    if (fault)
      text = layout.file([[this.#mark(new Unclear(at, `${fault}. Break that circle.`))]]) + text;
    return { text, doubts: this.#doubts, registrations };
  }

  #effect(specifier: string): string {
    const { layout } = this.#tools;
    return layout.statement(`import ${layout.quoted(specifier)}`);
  }

  /** The decorators need their metadata while they stay, and copied code may need such a module as `dotenv/config`. */
  #effects(): string[] {
    const { names, copier } = this.#tools;
    const { runner, dialect } = this.#old;
    const metadata = [...runner.files]
      .flatMap(loadsOf)
      .filter(({ specifier }) => /^reflect-metadata|reflection$/.test(specifier));
    const needsMetadata =
      dialect.library === 'tsyringe' &&
      !metadata.length &&
      !!locate(this.#file, 'reflect-metadata');
    const bare = [...copier.origins]
      .flatMap(loadsOf)
      .filter(
        ({ statement }) => statement.type === 'ImportDeclaration' && !statement.specifiers.length,
      );
    const specifiers = [...metadata, ...bare].flatMap(({ specifier, file }) => {
      if (!file) return specifier[0] === '.' ? [] : specifier;
      return (
        (!importsLibrary(file, dialect.library) && names.specifiers.specifierFor(file.path)) || []
      );
    });
    return distinct([...(needsMetadata ? ['reflect-metadata'] : []), ...specifiers]).map((each) =>
      this.#effect(each),
    );
  }

  #mark(doubt: Unclear): string {
    const { node, scope } = doubt.at;
    const path = slashed(relative(dirname(this.#file.path), scope.file.path));
    this.#doubts.push(doubt);
    return this.#tools.layout.comment(
      `TODO(migrate) ${path}:${linesOfFile(scope.file)(offsetOf(node))}: ${doubt.message}`,
    );
  }

  #tokenLines(): string[] {
    const { names, layout, isTyped, typeOf } = this.#tools;
    return [...this.#tokens].map(([key, name]) => {
      const description = key.name.name + (key.variant === undefined ? '' : ` (${key.variant})`);
      const call = `${names.helper('token')}${isTyped ? `<${typeOf(key)}>` : ''}(${layout.quoted(description)})`;
      return layout.statement(`export const ${name} = ${call}`);
    });
  }

  /** The interface that gives each string its type. */
  #strings(): { name: string; lines: string[] } {
    const { names, layout, isTyped, typeOf } = this.#tools;
    const isName = ({ services, links }: Key): boolean =>
      services.some(({ isNamed }) => isNamed) || links.some(({ need }) => !need.isMany);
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

  /** A class that no call names stands with the others of its folder. */
  #titleOf({ old: { at } }: Service): string {
    const folder = slashed(relative(dirname(this.#file.path), dirname(at.scope.file.path)));
    return at.frame?.title ?? `Classes${folder && ` in ${folder}`}`;
  }

  #sections(): string[][] {
    const { names, layout } = this.#tools;
    const sections: { title: string; lines: string[] }[] = [];
    // Only the order of tagged services counts, so the classes can be sorted.
    const isFree = ({ old, tags }: Service): boolean => !old.at.frame && !tags.size;
    const free = groupBy(this.#plan.services.filter(isFree), (service) => this.#titleOf(service));
    for (const service of [
      ...this.#plan.services.filter((each) => !isFree(each)),
      ...[...free.values()].flat(),
    ]) {
      const title = this.#titleOf(service);
      if (sections.at(-1)?.title !== title) sections.push({ title, lines: [] });
      const { lines } = sections.at(-1) as { lines: string[] };
      const steps =
        service.doubt ??
        orUnclear(() => names.tentatively(() => new Chain(service, this.#tools).steps()));
      lines.push(
        ...leadOf(service, lines.length > 0),
        steps instanceof Unclear ? this.#mark(steps) : layout.chain('app', steps),
      );
    }
    return sections.map(({ title, lines }) =>
      sections.length > 1 ? [layout.comment(title), ...lines] : lines,
    );
  }
}

export const writeWiring = (old: OldContainer, plan: Plan, file: SourceFile): Output =>
  new Writer(old, plan, file).write();
