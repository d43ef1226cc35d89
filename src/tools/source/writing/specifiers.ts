/**
 * Chooses the import specifier for a thing, in the style of the file's other imports. Each
 * candidate is checked with the module resolver before it is used.
 */

import { basename, dirname } from 'node:path';
import { wayBack } from '../circles.js';
import { distinct, memoized } from '../collections.js';
import { exportsOf, libraryOf } from '../exports.js';
import { attempt, DECLARATIONS, isInstalled, isSource, isTypeScript } from '../files.js';
import { Loading, loadsOf } from '../loading.js';
import { aliasIn, isInside, pathBelow, relativeSpecifier } from '../paths.js';
import { locate, type SourceFile } from '../project.js';
import { importsIn, Routes } from '../routes.js';
import type { Imported, Meaning } from '../scopes.js';
import { exported, homeOf, type Thing } from '../things.js';

const EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;

const bare = (path: string): string => path.replace(EXTENSION, '');

const specifiersIn = (file: SourceFile): string[] =>
  distinct(importsIn(file).map(({ specifier }) => specifier));

/**
 * A relative specifier to copy the style from. It is the first one found in a file of the same
 * language in the file's folder, or else in its package.
 */
const sampleNear = memoized(({ project, path }: SourceFile): string | undefined => {
  for (const folder of distinct([dirname(path), project.settings.packageOf(path)?.folder])) {
    for (const each of folder ? project.host.filesBelow(folder) : []) {
      const isAlike = isSource(each) && isTypeScript(each) === isTypeScript(path);
      const file = isAlike && attempt(() => project.read(each));
      const sample = file && specifiersIn(file).find((specifier) => specifier[0] === '.');
      if (sample) return sample;
    }
  }
  return undefined;
});

/** The name under which a file exports a thing. */
function exportNameOf(file: SourceFile, thing: Thing, meaning: Meaning): string | undefined {
  const likely = [thing.name, '=', 'default', ...thing.routes.map(({ name }) => name)];
  const isIt = (name: string): boolean => exported(file, name, meaning) === thing;
  return likely.find(isIt) ?? [...exportsOf(file).named.keys()].find(isIt);
}

export class Specifiers {
  readonly #file: SourceFile;
  readonly #model: SourceFile;
  readonly #isCommonJs: boolean;
  /** The specifiers that the model file already uses, by the path that each resolves to. */
  readonly #used = new Map<string, string>();
  readonly #aliases = new Map<string, string>();
  readonly #routes: Routes;
  #loading: Loading | undefined;
  /**
   * The specifiers that the model file loads at run time, and whether any of them is a path alias.
   */
  readonly #loaded: Set<string>;
  readonly #loadsAliases: boolean;
  /** A specifier that shows whether extensions are written. */
  readonly #sample: string | undefined;

  /**
   * `model` is the file whose import style is copied. Pass it if `file` is new and has no imports.
   */
  constructor(file: SourceFile, isCommonJs: boolean, model = file) {
    const { project } = file;
    this.#file = file;
    this.#model = model;
    this.#isCommonJs = isCommonJs;
    this.#routes = new Routes(model, (path) => this.#isForeign(path));
    this.#loaded = new Set(loadsOf(model).map(({ specifier }) => specifier));
    this.#loadsAliases = [...this.#loaded].some((each) =>
      project.locator.isAlias(model.path, each),
    );

    const [relatives, aliased]: [string[], string[]] = [[], []];
    for (const specifier of specifiersIn(model)) {
      const path = libraryOf(specifier) ? undefined : locate(model, specifier);
      if (!path || !this.isKnownToLoad(specifier, model)) continue;
      if (locate(file, specifier) === path) this.#used.set(path, specifier);
      if (specifier[0] === '.') relatives.push(specifier);
      else if (!this.#isForeign(path)) {
        aliased.push(specifier);
        this.#aliases.set(...aliasIn(bare(specifier), bare(this.#withoutPlatform(path))));
      }
    }
    if (relatives.length > aliased.length) this.#aliases.clear();
    [this.#sample] = this.#aliases.size ? aliased : relatives;
  }

  /** Under `moduleSuffixes`, `store.ios.ts` is imported as if it were `store.ts`. */
  #withoutPlatform(path: string): string {
    const { moduleSuffixes } = this.#file.project.settings.configOf(this.#file.path)?.options ?? {};
    const stem = bare(path);
    const suffix = moduleSuffixes?.find((each) => each && stem.endsWith(each));
    return suffix ? stem.slice(0, -suffix.length) + path.slice(stem.length) : path;
  }

  #isForeign(path: string): boolean {
    const { settings } = this.#file.project;
    return isInstalled(path) || settings.packageOf(path) !== settings.packageOf(this.#file.path);
  }

  /**
   * Whether a specifier will work at run time. The compiler also accepts path aliases and relative
   * paths into another package, which may no longer resolve after a build.
   */
  isKnownToLoad(specifier: string, from = this.#file): boolean {
    const path = locate(from, specifier);
    if (!path || this.#loaded.has(specifier)) return true;
    const { locator, settings } = from.project;
    const isAlias = locator.isAlias(from.path, specifier);
    if (!this.#isForeign(path)) return !isAlias || this.#loadsAliases;
    return specifier === settings.packageOf(path)?.name || (specifier[0] !== '.' && !isAlias);
  }

  /**
   * The spellings of a path with and without an extension or `/index`, the file's own style first.
   */
  #endings(path: string): string[] {
    const stem = bare(path);
    const compiled = `${stem}.${/\.([cm])[jt]s$/.exec(path)?.[1] ?? ''}js`;
    const without = [stem.replace(/\/index$/, ''), stem];
    const sample = this.#sample ?? sampleNear(this.#model);
    if (/\.[cm]?tsx?$/.test(sample ?? '') && !DECLARATIONS.test(path)) return [path, compiled];
    const omits = sample ? !EXTENSION.test(sample) : this.#isCommonJs;
    return omits && !/\.[cm][jt]s$/.test(path)
      ? [...without, compiled]
      : [compiled, path, ...without];
  }

  /** The possible specifiers for a path, those that use the file's path aliases first. */
  #spellings(path: string): string[] {
    const aliased = [...this.#aliases].flatMap(([prefix, folder]) => {
      const rest = pathBelow(folder, path);
      return rest ? prefix + rest : [];
    });
    const near = relativeSpecifier(dirname(this.#file.path), path);
    return [...aliased, ...(near ? [near] : [])].flatMap((each) => this.#endings(each));
  }

  /**
   * The specifier for a file. Never invents a path into another package, which is imported by name.
   */
  specifierFor(path: string): string | undefined {
    if (this.#used.has(path) || this.#isForeign(path)) return this.#used.get(path);
    return distinct([this.#withoutPlatform(path), path])
      .flatMap((each) => this.#spellings(each))
      .find((each) => locate(this.#file, each) === path);
  }

  #from(specifier: string | undefined, thing: Thing, meaning: Meaning): Imported | undefined {
    const path = specifier && locate(this.#file, specifier);
    const name = path && attempt(() => exportNameOf(this.#file.project.read(path), thing, meaning));
    return name ? { specifier, name } : undefined;
  }

  /**
   * Whether the file may start to import from `barrel`. Not if that is the index of a folder that
   * contains the file, since an index is for outsiders, and not if an import cycle is in the way.
   */
  readonly #mayTakeUp = memoized((barrel: SourceFile): boolean => {
    const isIndex = bare(basename(this.#withoutPlatform(barrel.path))) === 'index';
    if (isIndex && isInside(dirname(barrel.path), this.#file.path)) return false;
    this.#loading ??= new Loading(this.#file);
    return !wayBack(barrel, this.#file) && !this.#loading.riskOf(barrel, Infinity);
  });

  #worksHere({ specifier, path }: { specifier: string; path: string | undefined }): boolean {
    return (
      specifier[0] !== '.' &&
      locate(this.#file, specifier) === path &&
      this.isKnownToLoad(specifier)
    );
  }

  /**
   * The path aliases and packages through which other files import a thing. They are sorted, so
   * that the result does not depend on the order in which files were read.
   */
  #otherRoutesTo({ routes }: Thing): Imported[] {
    return routes
      .filter((each) => this.#worksHere(each))
      .sort((a, b) => (a.specifier < b.specifier ? -1 : 1));
  }

  /** The specifiers from which `thing` might be imported, the best first. */
  *#candidatesFor(thing: Thing, home: SourceFile): Iterable<string | undefined> {
    yield this.#used.get(home.path);
    const other = this.#isForeign(home.path) && home.project.settings.packageOf(home.path);
    if (other) {
      for (const key of [thing.name, other.folder]) {
        for (const each of this.#routes.packageImports(key))
          if (this.#worksHere(each)) yield each.specifier;
      }
    } else {
      for (const barrel of this.#routes.barrelsFor(home)) {
        if (this.#used.has(barrel.path) || this.#mayTakeUp(barrel))
          yield this.specifierFor(barrel.path);
      }
      yield this.specifierFor(home.path);
    }
    yield* this.#otherRoutesTo(thing).map(({ specifier }) => specifier);
    if (other) yield other.name;
  }

  /** The specifier and export name with which to import `thing`, if it can be imported. */
  find(thing: Thing, meaning: Meaning = 'value'): Imported | undefined {
    const home = homeOf(thing);
    if (!home || thing.kind === 'module') return this.#otherRoutesTo(thing)[0];
    for (const specifier of this.#candidatesFor(thing, home)) {
      const from = this.#from(specifier, thing, meaning);
      if (from) return from;
    }
    return undefined;
  }
}
