/** Allocates the top-level names of the new file, and writes its imports. */

import { Unclear } from '../../analysis/old-containers/model.js';
import { groupBy } from '../../source/collections.js';
import type { Code, Imported, Meaning } from '../../source/scopes.js';
import { isIdentifier } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { localNameFor, whyNotImported } from '../../source/writing/imports.js';
import type { Specifiers } from '../../source/writing/specifiers.js';
import type { Layout } from './layout.js';

interface Import extends Imported {
  local: string;
  isType: boolean;
}

const RESERVED =
  `await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof undefined var void while with yield arguments globalThis
  require exports Object`.split(/\s+/);

const WORDS = /[\p{ID_Continue}$]+/gu;

/** Converts any text to a valid identifier: `db-url` becomes `dbUrl`. */
function identifierFor(text: string): string {
  if (isIdentifier(text)) return text;
  const name = text.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next) => next.toUpperCase());
  return isIdentifier(name) ? name : `_${name}`;
}

export class Names {
  readonly specifiers: Specifiers;
  readonly #declared = new Set<string>();
  /**
   * Names that must not be declared, for example because copied code uses a global of that name.
   */
  readonly #globals = new Set<string>(RESERVED);
  readonly #imports = new Map<string, Import>();

  constructor(specifiers: Specifiers) {
    this.specifiers = specifiers;
  }

  /** Declares the first of `wishes` that is free. If none is, appends a number to the first. */
  declare(...wishes: string[]): string {
    const names = wishes.map(identifierFor);
    const isFree = (name: string): boolean => !this.#declared.has(name) && !this.#globals.has(name);
    let name = names.find(isFree) ?? '';
    for (let count = 2; !name || !isFree(name); count++) name = `${names[0]}${count}`;
    this.#declared.add(name);
    return name;
  }

  global(name: string): string {
    if (this.#declared.has(name)) return `globalThis.${name}`;
    this.#globals.add(name);
    return name;
  }

  import(from: Imported, wish: string, meaning: Meaning): string {
    const id = JSON.stringify([from.specifier, from.name]);
    const isType = meaning === 'type';
    const entry = this.#imports.get(id) ?? {
      specifier: from.specifier,
      name: from.name,
      local: this.declare(wish, wish + (isType ? 'Type' : 'Class')),
      isType,
    };
    entry.isType &&= isType;
    this.#imports.set(id, entry);
    return entry.local;
  }

  helper(name: string): string {
    return this.import({ specifier: 'fluent-di', name }, name, 'value');
  }

  /**
   * Imports one of the user's classes or types, and returns its name. A failure is reported `at`
   * that code.
   */
  of(thing: Thing, meaning: Meaning, at: Code): string {
    const from = this.specifiers.find(thing, meaning);
    if (from) return this.import(from, localNameFor(thing, from), meaning);
    if (thing.holder && isIdentifier(thing.name))
      return `${this.of(thing.holder, meaning, at)}.${thing.name}`;
    throw new Unclear(at, whyNotImported(thing));
  }

  /** Picks a parameter name that does not shadow any top-level name, present or future. */
  parameter(wish: string, taken: Set<string>): string {
    const first = identifierFor(wish);
    let name = first;
    for (
      let count = 2;
      this.#declared.has(name) || taken.has(name) || RESERVED.includes(name);
      count++
    )
      name = `${first}${count}`;
    this.#globals.add(name);
    taken.add(name);
    return name;
  }

  /** The import statements for the names that `code` uses, by specifier. */
  importsFor(code: string, layout: Layout): Map<string, string[]> {
    const { compare } = new Intl.Collator('en', { numeric: true });
    const words = new Set(code.match(WORDS));
    const used = [...this.#imports.values()]
      .filter(({ local }) => words.has(local))
      .sort((a, b) => compare(a.specifier, b.specifier) || compare(a.name, b.name));
    const groups = [...groupBy(used, ({ specifier }) => specifier)];
    return new Map(
      groups.map(([specifier, entries]) => [specifier, statementsFor(specifier, entries, layout)]),
    );
  }
}

function statementsFor(specifier: string, entries: Import[], layout: Layout): string[] {
  const from = ` from ${layout.quoted(specifier)}`;
  const wholes = entries.filter(({ name }) => /^(\*|=|default)$/.test(name));
  const named = entries.filter((each) => !wholes.includes(each));
  const areTypes = named.every(({ isType }) => isType);
  const texts = named.map(({ name, local, isType }) => {
    const renamed = `${isIdentifier(name) ? name : layout.quoted(name)} as ${local}`;
    return (isType && !areTypes ? 'type ' : '') + (name === local ? name : renamed);
  });
  return [
    ...wholes.map(
      ({ name, local, isType }) =>
        `import ${isType ? 'type ' : ''}${name === '*' ? '* as ' : ''}${local}${from}`,
    ),
    ...(named.length ? [layout.braces(areTypes ? 'import type ' : 'import ', texts, from)] : []),
  ].map((text) => layout.statement(text));
}
