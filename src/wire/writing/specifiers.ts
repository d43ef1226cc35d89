/** How a file would import a thing. Every specifier is tried on the resolver before it is written. */

import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { DECLARATIONS, type SourceFile } from '../reading/project.js';
import { exportsOf, type Imported, topScope } from '../reading/scopes.js';
import { exported, isLibrary, type Thing } from '../reading/things.js';

const EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;

const specifiersIn = (file: SourceFile): string[] => [
  ...new Set([...topScope(file).value.values()].flatMap(({ from }) => from?.specifier ?? [])),
];

function packageOf(path: string): string {
  let folder = dirname(path);
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder)
    folder = dirname(folder);
  return folder;
}

/** The name under which a file exports a thing of its own. */
function exportNameOf(file: SourceFile, thing: Thing): string | undefined {
  const { named } = exportsOf(file);
  const isIt = (name: string): boolean =>
    named.has(name) && exported(file, name, 'value') === thing;
  return (
    [thing.name, '=', 'default'].find(isIt) ??
    [...named].find(([name, [entry]]) => entry?.local && isIt(name))?.[0]
  );
}

export class Specifiers {
  readonly #file: SourceFile;
  readonly #isCommonJs: boolean;
  /** The specifiers that the file uses, by the file that each means. */
  readonly #used = new Map<string, string>();
  /** What such a specifier as `@app/db.js` shows: a prefix, and the folder that it stands for. */
  readonly #aliases = new Map<string, string>();
  readonly #barrels: [specifier: string, file: SourceFile][] = [];
  readonly #package: string;
  /** One of its own specifiers, as the model for the extension. */
  readonly #model: string | undefined;

  constructor(file: SourceFile, isCommonJs: boolean) {
    const { project, path: from } = file;
    this.#file = file;
    this.#isCommonJs = isCommonJs;
    this.#package = packageOf(from);
    const [relatives, aliased]: [string[], string[]] = [[], []];
    for (const specifier of specifiersIn(file)) {
      const path = isLibrary(specifier) ? undefined : project.locate(from, specifier);
      if (!path) continue;
      this.#used.set(path, specifier);
      const read = project.files.get(path);
      const { stars, named } = read ? exportsOf(read) : { stars: [], named: new Map() };
      if (read && (stars.length || [...named.values()].some(([entry]) => entry.from)))
        this.#barrels.push([specifier, read]);
      if (specifier[0] === '.') relatives.push(specifier);
      else if (packageOf(path) === this.#package) {
        aliased.push(specifier);
        const [written, real] = [specifier.split('/'), path.split(sep)].map((parts) =>
          parts.map((part) => part.replace(EXTENSION, '')),
        ) as [string[], string[]];
        if (real.at(-1) === 'index' && written.at(-1) !== 'index') real.pop();
        for (; written.length && written.at(-1) === real.at(-1); real.pop()) written.pop();
        if (written.length) this.#aliases.set(`${written.join('/')}/`, real.join(sep));
        else this.#aliases.set('', real.join(sep));
      }
    }
    if (relatives.length > aliased.length) this.#aliases.clear();
    const own = (this.#aliases.size ? aliased : relatives).find((each) => each);
    this.#model =
      own ??
      [...project.files.values()]
        .filter(({ path }) => !DECLARATIONS.test(path))
        .flatMap(specifiersIn)
        .find((each) => each[0] === '.');
  }

  /** The ways to write the end of a path, the file's own habit first. */
  #endings(path: string): string[] {
    const bare = path.replace(EXTENSION, '');
    const compiled = bare + (/\.([cm])[jt]s$/.exec(path)?.[1]?.replace(/./, '.$&js') ?? '.js');
    const without = [bare.replace(/\/index$/, ''), bare];
    if (/\.[cm]?tsx?$/.test(this.#model ?? '') && !DECLARATIONS.test(path)) return [path, compiled];
    const omits = this.#model ? !EXTENSION.test(this.#model) : this.#isCommonJs;
    return omits && !/\.[cm][jt]s$/.test(path)
      ? [...without, compiled]
      : [compiled, path, ...without];
  }

  #specifierFor(path: string): string | undefined {
    const from = this.#file.path;
    const below = (folder: string): string => relative(folder, path).split(sep).join('/');
    const candidates = [...this.#aliases].flatMap(([prefix, folder]) =>
      below(folder).startsWith('..') ? [] : prefix + below(folder),
    );
    const near = below(dirname(from));
    return (
      this.#used.get(path) ??
      [...candidates, near.startsWith('../') ? near : `./${near}`]
        .flatMap((each) => this.#endings(each))
        .find((each) => this.#file.project.locate(from, each) === path)
    );
  }

  /** The import that gives a thing, if there is one. */
  find(thing: Thing): Imported | undefined {
    const { project, path: from } = this.#file;
    const home = (thing.binding?.scope ?? thing.code?.scope)?.file;
    const gives = (file: SourceFile, name: string): boolean =>
      exported(file, name, 'value') === thing;
    const route = thing.routes.find(
      ({ specifier, name, path }) =>
        specifier[0] !== '.' &&
        project.locate(from, specifier) === path &&
        (!path || gives(project.read(path), name)),
    );
    // Another package is entered by its name, never by a path into it.
    if (!home || (route && packageOf(home.path) !== this.#package)) return route;
    const barrel =
      !this.#used.has(home.path) &&
      thing.name &&
      this.#barrels.find(([, file]) => gives(file, thing.name));
    if (barrel) return { specifier: barrel[0], name: thing.name };
    const name = exportNameOf(home, thing);
    const specifier =
      name && !home.path.includes(`${sep}node_modules${sep}`) && this.#specifierFor(home.path);
    return name && specifier ? { specifier, name } : route;
  }
}
