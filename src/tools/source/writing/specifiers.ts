/** How a file would import a thing. Every specifier is tried on the resolver before it is written. */

import { dirname, relative, sep } from 'node:path';
import { distinct } from '../collections.js';
import { exportsOf, libraryOf } from '../exports.js';
import { DECLARATIONS, isInstalled, slashed } from '../files.js';
import { loadsOf } from '../loading.js';
import { locate, type SourceFile } from '../project.js';
import { type Imported, type Meaning, topScope } from '../scopes.js';
import { exported, homeOf, type Thing } from '../things.js';

const EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;

const specifiersIn = (file: SourceFile): string[] =>
  distinct([...topScope(file).value.values()].flatMap(({ from }) => from?.specifier ?? []));

/** The name under which a file exports a thing. */
function exportNameOf(file: SourceFile, thing: Thing, meaning: Meaning): string | undefined {
  const likely = [thing.name, '=', 'default', ...thing.routes.map(({ name }) => name)];
  const isIt = (name: string): boolean => exported(file, name, meaning) === thing;
  return likely.find(isIt) ?? [...exportsOf(file).named.keys()].find(isIt);
}

function isBarrel(file: SourceFile): boolean {
  const { stars, named } = exportsOf(file);
  return !!stars.length || [...named.values()].some(([entry]) => entry?.from);
}

/** What such a specifier as `@app/db.js` shows: a prefix, and the folder that it stands for. */
function aliasIn(specifier: string, path: string): [prefix: string, folder: string] {
  const partsOf = (text: string, separator: string): string[] =>
    text.split(separator).map((part) => part.replace(EXTENSION, ''));
  const [written, real] = [partsOf(specifier, '/'), partsOf(path, sep)];
  if (real.at(-1) === 'index' && written.at(-1) !== 'index') real.pop();
  while (written.length && written.at(-1) === real.at(-1)) {
    written.pop();
    real.pop();
  }
  return [written.length ? `${written.join('/')}/` : '', real.join(sep)];
}

export class Specifiers {
  readonly #file: SourceFile;
  readonly #isCommonJs: boolean;
  /** The specifiers that the model uses, by the file that each means. */
  readonly #used = new Map<string, string>();
  readonly #aliases = new Map<string, string>();
  readonly #barrels: SourceFile[] = [];
  /** The specifiers that are seen to work when the program runs, and whether one of them is an alias. */
  readonly #loaded: Set<string>;
  readonly #loadsAliases: boolean;
  /** A specifier that shows whether extensions are written. */
  readonly #sample: string | undefined;

  /** `model` is the file whose habits are followed, if `file` is new and has none. */
  constructor(file: SourceFile, isCommonJs: boolean, model = file) {
    const { project } = file;
    this.#file = file;
    this.#isCommonJs = isCommonJs;
    this.#loaded = new Set(loadsOf(model).map(({ specifier }) => specifier));
    this.#loadsAliases = [...this.#loaded].some((each) =>
      project.locator.isAlias(model.path, each),
    );

    const [relatives, aliased]: [string[], string[]] = [[], []];
    for (const specifier of specifiersIn(model)) {
      const path = libraryOf(specifier) ? undefined : locate(model, specifier);
      if (!path || !this.isKnownToLoad(specifier, model)) continue;
      if (locate(file, specifier) === path) this.#used.set(path, specifier);
      const read = project.files.get(path);
      if (read && isBarrel(read)) this.#barrels.push(read);
      if (specifier[0] === '.') relatives.push(specifier);
      else if (!this.#isForeign(path)) {
        aliased.push(specifier);
        this.#aliases.set(...aliasIn(specifier, path));
      }
    }
    if (relatives.length > aliased.length) this.#aliases.clear();
    this.#sample =
      (this.#aliases.size ? aliased : relatives)[0] ??
      [...project.files.values()]
        .filter(({ path }) => !DECLARATIONS.test(path))
        .flatMap(specifiersIn)
        .find((each) => each[0] === '.');
  }

  #isForeign(path: string): boolean {
    const { settings } = this.#file.project;
    return isInstalled(path) || settings.packageOf(path) !== settings.packageOf(this.#file.path);
  }

  /** The compiler takes an alias, or a path into another package, that may mean nothing once that is built. */
  isKnownToLoad(specifier: string, from = this.#file): boolean {
    const path = locate(from, specifier);
    if (!path || this.#loaded.has(specifier)) return true;
    const { locator, settings } = from.project;
    const isAlias = locator.isAlias(from.path, specifier);
    if (!this.#isForeign(path)) return !isAlias || this.#loadsAliases;
    return specifier === settings.packageOf(path)?.name || (specifier[0] !== '.' && !isAlias);
  }

  /** The ways to write the end of a path, the file's own habit first. */
  #endings(path: string): string[] {
    const bare = path.replace(EXTENSION, '');
    const compiled = `${bare}.${/\.([cm])[jt]s$/.exec(path)?.[1] ?? ''}js`;
    const without = [bare.replace(/\/index$/, ''), bare];
    if (/\.[cm]?tsx?$/.test(this.#sample ?? '') && !DECLARATIONS.test(path))
      return [path, compiled];
    const omits = this.#sample ? !EXTENSION.test(this.#sample) : this.#isCommonJs;
    return omits && !/\.[cm][jt]s$/.test(path)
      ? [...without, compiled]
      : [compiled, path, ...without];
  }

  /** Another package is entered by its name, never by a path into it. */
  specifierFor(path: string): string | undefined {
    if (this.#used.has(path) || this.#isForeign(path)) return this.#used.get(path);
    const below = (folder: string): string => slashed(relative(folder, path));
    const aliased = [...this.#aliases].flatMap(([prefix, folder]) =>
      below(folder).startsWith('..') ? [] : prefix + below(folder),
    );
    const near = below(dirname(this.#file.path));
    return [...aliased, near.startsWith('../') ? near : `./${near}`]
      .flatMap((each) => this.#endings(each))
      .find((each) => locate(this.#file, each) === path);
  }

  #from(specifier: string | undefined, thing: Thing, meaning: Meaning): Imported | undefined {
    const path = specifier && locate(this.#file, specifier);
    const name = path && exportNameOf(this.#file.project.read(path), thing, meaning);
    return name ? { specifier, name } : undefined;
  }

  /** The import that gives a thing, if there is one. */
  find(thing: Thing, meaning: Meaning = 'value'): Imported | undefined {
    const home = homeOf(thing);
    const routes = thing.routes.filter(
      ({ specifier, path }) =>
        specifier[0] !== '.' &&
        locate(this.#file, specifier) === path &&
        this.isKnownToLoad(specifier),
    );
    if (!home || thing.kind === 'module') return routes[0];
    const barrel =
      !this.#used.has(home.path) &&
      this.#barrels.find((file) => exported(file, thing.name, meaning) === thing);
    const own = this.specifierFor((barrel || home).path);
    const packageName =
      this.#isForeign(home.path) && home.project.settings.packageOf(home.path)?.name;
    for (const specifier of [
      own,
      ...routes.map((each) => each.specifier),
      packageName || undefined,
    ]) {
      const from = this.#from(specifier, thing, meaning);
      if (from) return from;
    }
    return undefined;
  }
}
