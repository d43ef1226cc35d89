/** Which file a specifier means: to the compiler, and when the program runs. */

import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import type { ResolverFactory } from 'oxc-resolver';
import { isObject } from '../../core.js';
import { isInstalled, isTypeScript, SOURCE, slashed } from './files.js';
import type { Host } from './host.js';
import type { Settings } from './settings.js';

const RESOLVING = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.d.ts', '.mjs', '.cjs'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js', '.jsx', '.d.ts'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs', '.d.mts'],
    '.cjs': ['.cts', '.cjs', '.d.cts'],
  },
  conditionNames: ['types', 'node', 'import', 'require'],
  mainFields: ['types', 'typings', 'module', 'main'],
};

/** The paths in an entry of `imports`, under whatever conditions. */
function pathsIn(entry: unknown): string[] {
  if (typeof entry === 'string') return [entry];
  return isObject(entry) ? Object.values(entry).flatMap(pathsIn) : [];
}

/** The paths that a package's `imports` give for a specifier, the closest match first. */
function targetsOf(imports: Record<string, unknown>, specifier: string): string[] {
  if (Object.hasOwn(imports, specifier)) return pathsIn(imports[specifier]);
  const patterns = Object.keys(imports).sort((a, b) => b.indexOf('*') - a.indexOf('*'));
  for (const pattern of patterns) {
    const [start = '', end] = pattern.split('*');
    if (end === undefined || !specifier.startsWith(start) || !specifier.endsWith(end)) continue;
    const middle = specifier.slice(start.length, specifier.length - end.length);
    return pathsIn(imports[pattern]).map((path) => path.split('*').join(middle));
  }
  return [];
}

/** oxc-resolver looks at the disk itself, and remembers it. So a changed disk needs a new locator. */
export class Locator {
  readonly #host: Host;
  readonly #settings: Settings;
  readonly #plain: ResolverFactory;
  readonly #configured: ResolverFactory;
  readonly #known = new Map<string, string | undefined>();

  constructor(Resolver: typeof ResolverFactory, host: Host, settings: Settings) {
    this.#host = host;
    this.#settings = settings;
    this.#plain = new Resolver(RESOLVING);
    this.#configured = new Resolver({ ...RESOLVING, tsconfig: 'auto' });
  }

  /** The file that the compiler would read. For a package, that is its declarations if it has any. */
  locate(from: string, specifier: string): string | undefined {
    const key = [dirname(from), isTypeScript(from), specifier].join('\0');
    if (!this.#known.has(key)) {
      const path = this.#sourceOfOutput(from, specifier) ?? this.#resolve(from, specifier);
      this.#known.set(key, path && SOURCE.test(path) ? path : undefined);
    }
    return this.#known.get(key);
  }

  /** Whether only the `paths` of a `tsconfig.json` give it a meaning, which Node knows nothing of. */
  isAlias(from: string, specifier: string): boolean {
    if (/^[.#]/.test(specifier) || isBuiltin(specifier)) return false;
    const path = this.locate(from, specifier);
    return !!path && !isInstalled(path) && !this.#plain.sync(dirname(from), specifier).path;
  }

  #resolve(from: string, specifier: string): string | undefined {
    // A tsconfig.json that cannot be read must not hide plain paths.
    let path =
      this.#configured.resolveFileSync(from, specifier).path ??
      this.#plain.sync(dirname(from), specifier).path;
    if (specifier[0] !== '.' && (!path || isInstalled(path) || !isTypeScript(path)))
      path = this.#configured.resolveDtsSync(from, specifier).path ?? path;
    const declarations = path?.replace(/\.([cm]?)js$/, '.d.$1ts');
    return isTypeScript(from) && declarations !== path && this.#host.bytesOf(declarations as string)
      ? declarations
      : path;
  }

  /** A package's `imports` may point into `outDir`, and then stand for the source of that file. */
  #sourceOfOutput(from: string, specifier: string): string | undefined {
    if (specifier[0] !== '#') return undefined;
    const { imports, folder = '' } = this.#settings.packageOf(from) ?? {};
    const { outDir, rootDir } = this.#settings.compilerOptionsFor(from) ?? {};
    if (!imports || !outDir) return undefined;
    for (const target of targetsOf(imports, specifier)) {
      const output = slashed(relative(outDir, resolve(folder, target)));
      if (output.startsWith('..')) continue;
      for (const root of rootDir ? [rootDir] : [join(folder, 'src'), folder]) {
        const { path } = this.#plain.sync(root, `./${output.replace(/\.d\.([cm]?)ts$/, '.$1js')}`);
        if (path) return path;
      }
    }
    return undefined;
  }
}
