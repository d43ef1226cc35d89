/** Names things in one file, and keeps its imports in step with that. */

import type { SyntaxNode } from '../../plugin/syntax.js';
import { type SourceFile, shown } from '../reading/project.js';
import {
  type Binding,
  type Code,
  type Imported,
  isDeferred,
  lookUp,
  mentionsIn,
  type Scope,
  topScope,
} from '../reading/scopes.js';
import { isLibrary, memberOf, type Thing, thingOf } from '../reading/things.js';
import { Specifiers } from './specifiers.js';
import { type Form, importEdits } from './statements.js';
import type { Edit, Style } from './text.js';

/** How to write a thing, and what has to be done for that to work; or else why it cannot be written. */
export type Spelling = { text: string; commit(): void } | { why: string };

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const isTypeOnly = ({ node, statement }: Binding): boolean =>
  node.importKind === 'type' || statement?.importKind === 'type';

export class Imports {
  readonly #style: Style;
  readonly #top: Scope;
  readonly #form: Form;
  readonly #specifiers: Specifiers;
  readonly #library: string;
  readonly #mentions: Map<string, number>;
  /** The file's own names for the things that it registers, and its imports by what they import. */
  readonly #known = new Map<Thing | undefined, Binding[]>();
  readonly #byImported = new Map<string, Binding[]>();
  readonly #added = new Map<Thing, Imported & { local: string }>();
  readonly #reserved = new Map<Thing, string>();
  readonly #promoted = new Set<Binding>();
  readonly #dropped = new Set<Binding>();

  /** `names` are the expressions that the file registers, and `library` the entry that the project uses. */
  constructor(style: Style, names: Code[], library: string) {
    const { file } = style;
    this.#style = style;
    this.#top = topScope(file);
    this.#mentions = mentionsIn(file.program);
    const imports = [...this.#top.value.values()].filter(({ from }) => from);
    const uses = (pattern: RegExp): boolean =>
      file.program.body.some(
        ({ type, importKind }: SyntaxNode) => pattern.test(type) && importKind !== 'type',
      );
    const isModule =
      uses(/^(Import|Export)\w+Declaration$|^ImportDeclaration$/) ||
      /\.(mjs|m?tsx?)$/.test(file.path);
    if (uses(/^TSImportEquals/) && !uses(/^ImportDeclaration$/)) this.#form = 'import-require';
    else this.#form = isModule || /\.cts$/.test(file.path) ? 'import' : 'require';
    this.#specifiers = new Specifiers(file, this.#form === 'require');
    this.#library =
      imports
        .map(({ from }) => from?.specifier)
        .find((each) => /^fluent-di(\/lite)?$/.test(each ?? '')) ?? library;

    const note = <K>(map: Map<K, Binding[]>, key: K, binding: Binding): unknown =>
      map.get(key)?.push(binding) ?? map.set(key, [binding]);
    for (const binding of imports) {
      const { name, specifier } = binding.from as Imported;
      note(
        this.#byImported,
        /^(\*|=|default)$/.test(name)
          ? (!isLibrary(specifier) && file.project.locate(file.path, specifier)) || specifier
          : name,
        binding,
      );
    }
    for (const { node, scope } of names) {
      let root = node;
      while (root.object) root = root.object;
      const binding = root.name && lookUp(root.name, scope, 'value');
      if (binding) note(this.#known, thingOf(binding, 'value'), binding);
    }
  }

  /** A name that the file has for a thing already, which may be a member of a namespace. */
  #existing(thing: Thing, { node, scope }: Code): Spelling | undefined {
    const wholes = [
      thing.code?.scope.file.path,
      ...thing.routes.map(({ path, specifier }) => path ?? specifier),
      thing.kind === 'library' && this.#library,
    ];
    const names = [...new Set([thing.name, ...thing.routes.map(({ name }) => name)])];
    const candidates = [
      ...(this.#known.get(thing) ?? []),
      ...(thing.binding ? [thing.binding] : []),
      ...[...names, ...wholes].flatMap((key) => this.#byImported.get(key as string) ?? []),
    ];
    for (const binding of candidates) {
      if (lookUp(binding.name, scope, 'value') !== binding) continue;
      const found = thingOf(binding, 'value');
      // An ES module takes this package's helpers by name, not from the default resolver.
      const isSpace =
        found?.kind === 'module' && !(binding.from?.name === 'default' && isLibrary(found.name));
      const key =
        isSpace && found !== thing
          ? names.find((name) => IDENTIFIER.test(name) && memberOf(found, name, 'value') === thing)
          : undefined;
      if (found !== thing && !key) continue;
      const isHoisted =
        /^(Import|FunctionDeclaration)/.test(binding.node.type) || binding.isParameter;
      if (!isHoisted && binding.node.end > node.end && !isDeferred(scope, binding.scope))
        return { why: `${binding.name} is declared further down. Move it above this line.` };
      const commit = (): void => {
        this.#mention(binding.name);
        if (isTypeOnly(binding)) this.#promoted.add(binding);
      };
      return { text: key ? `${binding.name}.${key}` : binding.name, commit };
    }
    return undefined;
  }

  #mention(name: string, times = 1): void {
    this.#mentions.set(name, (this.#mentions.get(name) ?? 0) + times);
  }

  /** How to write `thing` in the call `at`. Nothing changes until the result is committed. */
  spell(thing: Thing, at: Code): Spelling {
    const { file } = this.#style;
    if (thing.kind === 'string') return { text: this.#style.quoted(thing.name), commit() {} };
    const existing = this.#existing(thing, at);
    if (existing) return existing;
    // What a package exports may be declared in a namespace of its own.
    if (thing.holder && !thing.routes.length) {
      const outer = this.spell(thing.holder, at);
      const access = IDENTIFIER.test(thing.name)
        ? `.${thing.name}`
        : `[${this.#style.quoted(thing.name)}]`;
      return 'text' in outer ? { ...outer, text: outer.text + access } : outer;
    }
    if (thing.kind === 'builtin' && !thing.routes.length) return { text: thing.name, commit() {} };

    const home = (thing.binding?.scope ?? thing.code?.scope)?.file;
    if (home === file)
      return { why: `${thing.name} cannot be seen from here. Declare it at the top of the file.` };
    const from =
      this.#added.get(thing) ??
      (thing.kind === 'library'
        ? { specifier: this.#library, name: thing.name }
        : this.#specifiers.find(thing));
    if (!from)
      return {
        why: `${thing.name} cannot be imported. Export it${home ? ` from ${shown(home.path)}` : ''}.`,
      };
    if (home && !isDeferred(at.scope) && importsValuesFrom(home, file.path))
      return {
        why: `${thing.name} is in ${shown(home.path)}, which imports this file and so runs after it. Move it to a file of its own.`,
      };
    const wanted =
      [thing.name, from.name, home && pascalCase(home.path)].find(
        (each) => each && IDENTIFIER.test(each) && each !== 'default',
      ) ?? 'Service';
    const isMember = this.#form === 'import-require' && from.name !== '=';
    const local =
      this.#added.get(thing)?.local ?? this.#reserve(thing, isMember ? `${wanted}Module` : wanted);
    return {
      text: isMember ? `${local}.${from.name}` : local,
      commit: () => void this.#added.set(thing, { ...from, local }),
    };
  }

  /** A namesake gets a number. */
  #reserve(thing: Thing, wanted: string): string {
    let name = this.#reserved.get(thing);
    if (name) return name;
    name = wanted;
    for (let count = 2; this.#mentions.has(name); count++) name = wanted + count;
    this.#mention(name);
    this.#reserved.set(thing, name);
    return name;
  }

  /** Notes that some code is taken out, so that the imports which only it used go too. */
  drop(node: SyntaxNode): void {
    for (const [name, times] of mentionsIn(node)) {
      this.#mention(name, -times);
      const binding = this.#top.value.get(name);
      if (binding?.from) this.#dropped.add(binding);
    }
  }

  edits(): Edit[] {
    const unused = [...this.#dropped].filter(({ name }) => this.#mentions.get(name) === 1);
    return importEdits(this.#style, this.#form, {
      added: [...this.#added.values()],
      promoted: this.#promoted,
      unused: new Set(unused),
    });
  }
}

const pascalCase = (path: string): string =>
  (/([^\\/.]*)[^\\/]*$/.exec(path)?.[1] ?? '').replace(/(?:^|[-_])(.)/g, (_, letter) =>
    letter.toUpperCase(),
  );

const importsValuesFrom = (file: SourceFile, path: string): boolean =>
  file.program.body.some(
    (each: SyntaxNode) =>
      each.type === 'ImportDeclaration' &&
      each.importKind !== 'type' &&
      file.project.locate(file.path, each.source.value) === path,
  );
