/**
 * Decides how to refer to a class or a token in one file, and adds and removes imports to match.
 */

import { addTo, distinct, memoized } from '../collections.js';
import { libraryOf } from '../exports.js';
import { isTypeScript, shown } from '../files.js';
import { loadingStatementsOf, usedImportsOf } from '../loading.js';
import { locate, type SourceFile } from '../project.js';
import {
  type Binding,
  type Code,
  type Imported,
  isDeferred,
  isTypeOnly,
  lookUp,
  topScope,
} from '../scopes.js';
import { identifierIn, isIdentifier, type Node } from '../syntax.js';
import { homeOf, memberOf, type Thing, thingOf } from '../things.js';
import { isMention, visitsOf, walk } from '../walking.js';
import { headOf, type Place, Places } from './places.js';
import { Specifiers } from './specifiers.js';
import { type Addition, type Form, importEdits, takesMore } from './statements.js';
import type { Edit, Style } from './text.js';

/**
 * The source text that refers to a thing, with a `commit` function that records any import it
 * needs. If the thing cannot be referred to, `why` gives the reason.
 */
export type Spelling = { text: string; commit(): void } | { why: string };

const plain = (text: string): Spelling => ({ text, commit() {} });

/** The entries that export `unitOfWork`. The first is for a file that imports neither. */
const UNIT_ENTRIES = ['fluent-di/http', 'fluent-di/node'];

function formOf({ program, path }: SourceFile): Form {
  const types = program.body
    .filter((each) => !('importKind' in each && each.importKind === 'type'))
    .map(({ type }) => type);
  if (types.includes('TSImportEqualsDeclaration') && !types.includes('ImportDeclaration'))
    return 'import-require';
  const isModule = types.some((type) => /^(Import|Export)/.test(type)) || path.endsWith('.mjs');
  return isModule || isTypeScript(path) ? 'import' : 'require';
}

const pascalCase = (path: string): string =>
  (/([^\\/.]*)[^\\/]*$/.exec(path)?.[1] ?? '').replace(/(?:^|[-_])(.)/g, (_, letter) =>
    letter.toUpperCase(),
  );

/** What to call a thing in a file that imports it. */
export function localNameFor(thing: Thing, from: Imported): string {
  const isUsable = (name: string): boolean => isIdentifier(name) && name !== 'default';
  const name =
    [thing.name, from.name].find(isUsable) ?? pascalCase(homeOf(thing)?.path ?? from.specifier);
  return isUsable(name) ? name : 'Service';
}

export function whyNotImported(thing: Thing): string {
  const home = homeOf(thing);
  const where = home
    ? ` from ${shown(home.path)}, and from its package's entry if that is another`
    : '';
  return `${thing.name} cannot be imported. Export it${where}.`;
}

function rootOf(node: Node): Node {
  return node.type === 'MemberExpression' ? rootOf(node.object) : node;
}

export class Imports {
  readonly #style: Style;
  readonly #file: SourceFile;
  readonly #form: Form;
  readonly #library: string;
  #specifiers: Specifiers | undefined;
  #places: Places | undefined;
  readonly #mentions = new Map<string, number>();
  /**
   * The file's names for the things that it registers. `#byImported` has its imports by exported
   * name or module.
   */
  readonly #known = new Map<Thing | undefined, Binding[]>();
  readonly #byImported = new Map<string | undefined, Binding[]>();
  readonly #added = new Map<Thing, Addition>();
  readonly #reserved = new Map<Thing, string>();
  readonly #promoted = new Set<Binding>();
  /** For each specifier that will be imported, the first code that needs it. */
  readonly #uses = new Map<string, Node>();
  /**
   * Import statements that the compiler erases today, but that will load their module after the
   * edits.
   */
  readonly #revived = new Set<Node>();
  readonly #dropped = new Set<Binding>();
  readonly #importOf = memoized((thing: Thing) => this.#getSpecifiers().find(thing));

  /**
   * `names` are the expressions that the file registers. `library` is the fluent-di entry of its
   * resolver.
   */
  constructor(style: Style, names: Code[], library: string) {
    const { file } = style;
    this.#style = style;
    this.#file = file;
    this.#form = formOf(file);
    for (const { node } of visitsOf(file).filter(isMention)) this.#mention(node.name);

    let entry: string | undefined;
    for (const binding of topScope(file).value.values()) {
      if (!binding.from) continue;
      const { name, specifier } = binding.from;
      const module = (): string => (!libraryOf(specifier) && locate(file, specifier)) || specifier;
      addTo(this.#byImported, /^(\*|=|default)$/.test(name) ? module() : name, binding);
      if (/^fluent-di(\/lite)?$/.test(specifier)) entry ??= specifier;
    }
    this.#library = entry ?? library;
    for (const { node, scope } of names) {
      const binding = lookUp(identifierIn(rootOf(node)) ?? '', scope, 'value');
      if (binding) addTo(this.#known, thingOf(binding, 'value'), binding);
    }
  }

  /**
   * `Specifiers` and `Places` are created lazily, because they read everything that the file
   * imports. A file without changes needs neither.
   */
  #getSpecifiers(): Specifiers {
    this.#specifiers ??= new Specifiers(this.#file, this.#form === 'require');
    return this.#specifiers;
  }

  #getPlaces(): Places {
    this.#places ??= new Places(this.#file, this.#form === 'import');
    return this.#places;
  }

  #obstacleToLoading(
    thing: Thing,
    specifier: string,
    use: Node,
    statement?: Node,
  ): string | undefined {
    if (libraryOf(specifier)) return undefined;
    const found = this.#getPlaces().find(specifier, use, statement);
    return 'obstacle' in found ? `importing ${thing.name} ${found.obstacle}` : undefined;
  }

  #noteUse(specifier: string, use: Node): void {
    const first = this.#uses.get(specifier);
    if (!first || use.start < first.start) this.#uses.set(specifier, use);
  }

  /** Whether the compiler erases the statement that imports a name. */
  #isErased({ statement }: Binding): boolean {
    return !!statement?.type.includes('Import') && !loadingStatementsOf(this.#file).has(statement);
  }

  /** Explains why an existing name of the file cannot be used at the given code, if it cannot. */
  #obstacleTo(binding: Binding, thing: Thing, { node, scope }: Code): string | undefined {
    const { from, statement } = binding;
    const isHoisted =
      /^(Import|FunctionDeclaration)/.test(binding.node.type) || binding.isParameter;
    if (!isHoisted && binding.node.end > node.end && !isDeferred(scope, binding.scope))
      return `${binding.name} is declared further down. Move it above this line.`;
    if (!from || libraryOf(from.specifier) || this.#known.has(thing)) return undefined;
    if (usedImportsOf(this.#file).get(binding)) return undefined;
    if (!this.#getSpecifiers().isKnownToLoad(from.specifier))
      return `${binding.name} is imported only as a type, by a path that may not load. Import it as a value.`;
    return this.#obstacleToLoading(thing, from.specifier, node, statement);
  }

  /** The fluent-di entries that export a helper such as `lazy`, with the preferred entry first. */
  #entriesFor({ name }: Thing): string[] {
    if (name !== 'unitOfWork') return [this.#library];
    const bindings = [...topScope(this.#file).value.values()];
    const imported = [...bindings.filter((each) => takesMore([each], this.#form)), ...bindings]
      .map(({ from }) => from?.specifier ?? '')
      .filter((specifier) => UNIT_ENTRIES.includes(specifier));
    return distinct([...imported, ...UNIT_ENTRIES]);
  }

  /** Looks for a name that the file already has for `thing`, such as `Db` or `services.Db`. */
  #existing(thing: Thing, at: Code): Spelling | undefined {
    const modules = [
      homeOf(thing)?.path,
      ...thing.routes.map(({ path, specifier }) => path ?? specifier),
      ...(thing.kind === 'library' ? this.#entriesFor(thing) : []),
    ];
    const names = distinct([thing.name, ...thing.routes.map(({ name }) => name)]);
    const candidates = [
      ...(this.#known.get(thing) ?? []),
      ...(thing.binding ? [thing.binding] : []),
      ...[...names, ...modules].flatMap((key) => this.#byImported.get(key) ?? []),
    ];
    for (const binding of candidates) {
      if (lookUp(binding.name, at.scope, 'value') !== binding) continue;
      const found = thingOf(binding, 'value');
      // In an ES module, import our helpers by name rather than reading them from the default
      // export.
      const isSpace =
        found?.kind === 'module' && !(binding.from?.name === 'default' && libraryOf(found.name));
      const isKey = (name: string): boolean =>
        isIdentifier(name) && memberOf(found, name, 'value') === thing;
      const key = isSpace && found !== thing ? names.find(isKey) : undefined;
      if (found !== thing && !key) continue;
      const why = this.#obstacleTo(binding, thing, at);
      if (why) return { why };
      const commit = (): void => {
        this.#mention(binding.name);
        if (isTypeOnly(binding)) this.#promoted.add(binding);
        if (!binding.from || !this.#isErased(binding)) return;
        this.#revived.add(binding.statement as Node);
        this.#noteUse(binding.from.specifier, at.node);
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
    if (thing.kind === 'string') return plain(this.#style.quoted(thing.name));
    const existing = this.#existing(thing, at);
    if (existing) return existing;
    // Write a member as `holder.name`, unless it can be imported. A package may declare its exports
    // inside a namespace.
    if (thing.holder && !thing.routes.length) {
      const outer = this.spell(thing.holder, at);
      return 'text' in outer
        ? { ...outer, text: outer.text + this.#style.access(thing.name) }
        : outer;
    }
    if (thing.kind === 'builtin' && !thing.routes.length) return plain(thing.name);
    if (homeOf(thing) === this.#file)
      return { why: `${thing.name} cannot be seen from here. Declare it at the top of the file.` };
    return this.#importing(thing, at.node);
  }

  #importing(thing: Thing, use: Node): Spelling {
    const added = this.#added.get(thing);
    const from =
      thing.kind === 'library'
        ? { specifier: this.#entriesFor(thing)[0] as string, name: thing.name }
        : (added ?? this.#importOf(thing));
    if (!from) return { why: whyNotImported(thing) };
    const isLoaded = added && (this.#uses.get(from.specifier) as Node).start <= use.start;
    const why = !isLoaded && this.#obstacleToLoading(thing, from.specifier, use);
    if (why) return { why };
    const wanted = localNameFor(thing, from);
    const isMember = this.#form === 'import-require' && from.name !== '=';
    const local = this.#reserve(thing, isMember ? `${wanted}Module` : wanted);
    return {
      text: isMember ? `${local}.${from.name}` : local,
      commit: () => {
        this.#added.set(thing, { ...from, local });
        this.#noteUse(from.specifier, use);
      },
    };
  }

  /** Picks a free local name for `thing`. If `Db` is taken, the result is `Db2`. */
  #reserve(thing: Thing, wanted: string): string {
    let name = this.#reserved.get(thing);
    if (name) return name;
    name = wanted;
    for (let count = 2; this.#mentions.has(name); count++) name = wanted + count;
    this.#mention(name);
    this.#reserved.set(thing, name);
    return name;
  }

  /** Records that `code` is removed, so that imports which only this code used are removed too. */
  drop(code: Code): void {
    for (const { node } of walk(code).filter(isMention)) {
      this.#mention(node.name, -1);
      const binding = topScope(this.#file).value.get(node.name);
      if (binding?.from) this.#dropped.add(binding);
    }
  }

  /** Records that a part of the code passed to `drop` is kept after all. */
  keep(code: Code): void {
    for (const { node } of walk(code).filter(isMention)) this.#mention(node.name);
  }

  edits(): Edit[] {
    const unused = [...this.#dropped].filter(({ name }) => this.#mentions.get(name) === 1);
    return importEdits(this.#style, this.#form, {
      added: [...this.#added.values()],
      promoted: this.#promoted,
      unused: new Set(unused),
      revived: this.#revived,
      placeOf: (specifier, statement) => this.#placeOf(specifier, statement),
      loadsSetUp: (statement) => this.#getPlaces().loadsSetUp(statement),
    });
  }

  #placeOf(specifier: string, statement?: Node): Place {
    const use = this.#uses.get(specifier) as Node;
    // Outside an ES module, a name cannot be used above its import.
    const isAbove = statement && (statement.end <= use.start || this.#revived.has(statement));
    if (libraryOf(specifier)) return isAbove ? statement : headOf(this.#file);
    const found = this.#getPlaces().find(specifier, use, isAbove ? statement : undefined);
    return 'place' in found ? found.place : (statement ?? headOf(this.#file));
  }
}
