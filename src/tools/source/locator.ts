/**
 * Resolves an import specifier to a file, both as the compiler does and as Node does at run time.
 */

import { isBuiltin } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { isObject } from '../../core.js';
import { distinct } from './collections.js';
import { isInstalled, isTypeScript, SOURCE } from './files.js';
import type { Host } from './host.js';
import { canonical, pathBelow } from './paths.js';
import type { CompilerOptions, Settings } from './settings.js';

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.d.ts', '.mjs', '.cjs'];

/** For each extension in a specifier, the extensions that the actual file may have. */
const MEANINGS = {
  '.js': ['.ts', '.tsx', '.js', '.jsx', '.d.ts'],
  '.jsx': ['.tsx', '.jsx'],
  '.mjs': ['.mts', '.mjs', '.d.mts'],
  '.cjs': ['.cts', '.cjs', '.d.cts'],
  '.ts': ['.ts'],
  '.tsx': ['.tsx'],
  '.mts': ['.mts'],
  '.cts': ['.cts'],
};

function resolvingFor(options: CompilerOptions): NapiResolveOptions {
  const { moduleSuffixes = [], customConditions = [] } = options;
  const suffixes = distinct([...moduleSuffixes, '']);
  const suffixed = (extensions: string[]): string[] =>
    extensions.flatMap((extension) => suffixes.map((suffix) => suffix + extension));
  return {
    extensions: suffixed(EXTENSIONS),
    extensionAlias: Object.fromEntries(
      Object.entries(MEANINGS).map(([written, real]) => [written, suffixed(real)]),
    ),
    conditionNames: [...customConditions, 'types', 'node', 'import', 'require'],
    mainFields: ['types', 'typings', 'module', 'main'],
  };
}

/** All paths in an entry of a package's `imports`, whichever conditions they are under. */
function pathsIn(entry: unknown): string[] {
  if (typeof entry === 'string') return [entry];
  return isObject(entry) ? Object.values(entry).flatMap(pathsIn) : [];
}

/** The paths that a package's `imports` or a config's `paths` give for a specifier, the closest match first. */
function targetsOf(imports: Record<string, unknown>, specifier: string): string[] {
  if (Object.hasOwn(imports, specifier)) return pathsIn(imports[specifier]);
  const patterns = Object.keys(imports)
    .filter((key) => key.includes('*'))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*'));
  for (const pattern of patterns) {
    const [start = '', end = ''] = pattern.split('*');
    if (!specifier.startsWith(start) || !specifier.endsWith(end)) continue;
    const middle = specifier.slice(start.length, specifier.length - end.length);
    return pathsIn(imports[pattern]).map((path) => path.split('*').join(middle));
  }
  return [];
}

/** The places that a config's `paths`, `baseUrl` and `rootDirs` give for a specifier, in the compiler's order. */
function placesFor(options: CompilerOptions, from: string, specifier: string): string[] {
  const { paths = {}, baseUrl, rootDirs = [] } = options;
  if (!/^\.\.?(\/|$)/.test(specifier))
    return [...targetsOf(paths, specifier), ...(baseUrl ? [resolve(baseUrl, specifier)] : [])];
  if (!rootDirs.length) return [];
  const path = resolve(dirname(from), specifier);
  const [rest] = rootDirs
    .flatMap((root) => pathBelow(root, path) ?? [])
    .sort((a, b) => a.length - b.length);
  return rest === undefined ? [] : [path, ...rootDirs.map((root) => join(root, rest))];
}

type Answers = Map<string, string | undefined>;

/**
 * Resolves specifiers with oxc-resolver, which reads the disk itself and caches what it reads. So
 * create a new `Locator` when files have changed.
 *
 * We read `tsconfig.json` ourselves, because oxc-resolver finds none below a folder with `#` in its
 * name, and skips one that is not UTF-8.
 */
export class Locator {
  readonly #host: Host;
  readonly #settings: Settings;
  readonly #plain: ResolverFactory;
  readonly #resolvers = new Map<CompilerOptions, ResolverFactory>();
  /** Cached results by specifier. Files with the same language, folder and config share a cache. */
  readonly #byGroup = new Map<string, Answers>();
  readonly #byFile = new Map<string, Answers>();

  constructor(Resolver: typeof ResolverFactory, host: Host, settings: Settings) {
    this.#host = host;
    this.#settings = settings;
    this.#plain = new Resolver(resolvingFor({}));
  }

  /** The file that the compiler would read. For a package, that is its declarations if it has any. */
  locate(from: string, specifier: string): string | undefined {
    const known = this.#byFile.get(from) ?? this.#answersFor(from);
    if (!known.has(specifier)) {
      const options = this.#settings.configOf(from)?.options;
      const path = this.#sourceOfOutput(from, specifier) ?? this.#resolve(from, specifier, options);
      known.set(specifier, path && SOURCE.test(path) ? canonical(path) : undefined);
    }
    return known.get(specifier);
  }

  #answersFor(from: string): Answers {
    const group = [dirname(from), this.#settings.configOf(from)?.path, isTypeScript(from)].join(
      '\0',
    );
    const answers = this.#byGroup.get(group) ?? new Map();
    this.#byGroup.set(group, answers);
    this.#byFile.set(from, answers);
    return answers;
  }

  /**
   * Whether a specifier resolves only through a `tsconfig.json`, so that Node could not load it.
   */
  isAlias(from: string, specifier: string): boolean {
    if (/^[.#]/.test(specifier) || isBuiltin(specifier)) return false;
    const path = this.locate(from, specifier);
    return !!path && !isInstalled(path) && !this.#plain.sync(dirname(from), specifier).path;
  }

  #resolverFor(options: CompilerOptions): ResolverFactory {
    if (!options.moduleSuffixes?.length && !options.customConditions?.length) return this.#plain;
    const resolver =
      this.#resolvers.get(options) ?? this.#plain.cloneWithOptions(resolvingFor(options));
    this.#resolvers.set(options, resolver);
    return resolver;
  }

  /** Resolves a specifier through the config's `paths`, `baseUrl` and `rootDirs` only. */
  #mapped(from: string, specifier: string, options: CompilerOptions): string | undefined {
    for (const place of placesFor(options, from, specifier)) {
      // Keep folder names out of the specifier, where `#` and `?` would start a fragment or a
      // query.
      const { path } = this.#resolverFor(options).sync(dirname(place), `./${basename(place)}`);
      // oxc-resolver resolves `./#db` to the folder's index plus a fragment, so check that the file
      // exists.
      if (path && this.#host.bytesOf(path)) return path;
    }
    return undefined;
  }

  #unmapped(from: string, specifier: string, options: CompilerOptions): string | undefined {
    const resolver = this.#resolverFor(options);
    const { path } = resolver.sync(dirname(from), specifier);
    const mayHaveTypes =
      specifier[0] !== '.' && (!path || isInstalled(path) || !isTypeScript(path));
    return mayHaveTypes ? (resolver.resolveDtsSync(from, specifier).path ?? path) : path;
  }

  #resolve(from: string, specifier: string, options: CompilerOptions = {}): string | undefined {
    const path = this.#mapped(from, specifier, options) ?? this.#unmapped(from, specifier, options);
    const declarations = path?.replace(/\.([cm]?)js$/, '.d.$1ts');
    return isTypeScript(from) && declarations !== path && this.#host.bytesOf(declarations as string)
      ? declarations
      : path;
  }

  /** If a `#name` specifier maps to a file in `outDir`, finds the source of that compiled file. */
  #sourceOfOutput(from: string, specifier: string): string | undefined {
    if (specifier[0] !== '#') return undefined;
    const { imports, folder = '' } = this.#settings.packageOf(from) ?? {};
    const { outDir, rootDir } = this.#settings.compilerOptionsFor(from) ?? {};
    if (!imports || !outDir) return undefined;
    for (const target of targetsOf(imports, specifier)) {
      const output = pathBelow(outDir, resolve(folder, target));
      if (!output) continue;
      for (const root of rootDir ? [rootDir] : [join(folder, 'src'), folder]) {
        const { path } = this.#plain.sync(root, `./${output.replace(/\.d\.([cm]?)ts$/, '.$1js')}`);
        if (path) return path;
      }
    }
    return undefined;
  }
}
