/** Reads `tsconfig.json` files as the compiler does, and finds the one that a file is compiled with. */

import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { TextDecoder } from 'node:util';
import { parse } from 'jsonc-parser';
import { isObject } from '../../core.js';
import type { Host } from './host.js';
import { matcherFor } from './paths.js';

/** The options that the tools use. Folders and the targets in `paths` are absolute. */
export interface CompilerOptions {
  rootDir?: string | undefined;
  outDir?: string | undefined;
  baseUrl?: string | undefined;
  paths?: Record<string, string[]>;
  rootDirs?: string[];
  moduleSuffixes?: string[];
  customConditions?: string[];
  strict?: boolean;
  strictNullChecks?: boolean;
  verbatimModuleSyntax?: boolean;
  emitDecoratorMetadata?: boolean;
}

export interface Config {
  path: string;
  options: CompilerOptions;
  /** The paths of the configs in its `references`. */
  references: string[];
  /** Whether the config covers `file`, going by `files`, `include` and `exclude`. */
  lists(file: string): boolean;
}

type Json = Record<string, unknown>;

const BYTE_ORDER_MARKS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

const objectIn = (value: unknown): Json => (isObject(value) ? (value as Json) : {});

const stringsIn = (value: unknown): string[] =>
  [value].flat().filter((each) => typeof each === 'string');

/** Reads JSON with comments. Like the compiler, it tolerates bytes that are not valid UTF-8. */
export function readJson(host: Host, path: string): Json {
  const bytes = host.bytesOf(path);
  const encoding = BYTE_ORDER_MARKS[bytes?.toString('hex', 0, 2) ?? ''];
  return objectIn(parse(new TextDecoder(encoding).decode(bytes)));
}

function configAt(host: Host, base: string): string | undefined {
  return [base, `${base}.json`, join(base, 'tsconfig.json')].find((path) => host.bytesOf(path));
}

/**
 * Finds the config that `extends` names. For a package, Node resolves `exports` and symbolic links.
 */
function baseOf(host: Host, from: string, name: string): string | undefined {
  if (name.startsWith('.') || isAbsolute(name)) return configAt(host, resolve(dirname(from), name));
  const require = createRequire(from);
  for (const each of [name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const path = require.resolve(each);
      if (path.endsWith('.json')) return path;
    } catch {
      // Try the next spelling.
    }
  }
  return undefined;
}

/** A value in a config, with that config's folder. Relative paths in the value start there. */
interface Setting {
  value: unknown;
  folder: string;
}

/**
 * A config's compiler options and file lists, the inherited ones first. `null` cancels an inherited
 * value.
 */
function settingsIn(host: Host, path: string, heirs: string[] = []): [string, Setting][] {
  if (heirs.includes(path)) return [];
  const { extends: bases, compilerOptions, files, include, exclude } = readJson(host, path);
  const inherited = stringsIn(bases)
    .flatMap((name) => baseOf(host, path, withSlashes(name)) ?? [])
    .flatMap((base) => settingsIn(host, base, [...heirs, path]));
  const own = Object.entries({ ...objectIn(compilerOptions), files, include, exclude })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]): [string, Setting] => [key, { value, folder: dirname(path) }]);
  return [...inherited, ...own];
}

/** The compiler accepts backslashes on every operating system. */
const withSlashes = (text: string): string => text.replaceAll('\\', '/');

/** The paths in a setting, each with the folder that it starts at. */
function placesIn(setting: Setting | undefined, configDir: string): [string, string][] {
  if (!setting) return [];
  return stringsIn(setting.value).map((text) => {
    const path = withSlashes(text).replace(/^\$\{configDir\}/, '.');
    return [path === withSlashes(text) ? setting.folder : configDir, path];
  });
}

function optionsFrom(settings: Map<string, Setting>, configDir: string): CompilerOptions {
  const pathsIn = (setting: Setting | undefined): string[] =>
    placesIn(setting, configDir).map((place) => resolve(...place));
  const [baseUrl] = pathsIn(settings.get('baseUrl'));
  const paths = settings.get('paths');
  const folder = baseUrl ?? paths?.folder ?? configDir;
  return {
    ...Object.fromEntries([...settings].map(([key, { value }]) => [key, value])),
    rootDir: pathsIn(settings.get('rootDir'))[0],
    outDir: pathsIn(settings.get('outDir'))[0],
    baseUrl,
    paths: Object.fromEntries(
      Object.entries(objectIn(paths?.value)).map(([key, value]) => [
        key,
        pathsIn({ value, folder }),
      ]),
    ),
    rootDirs: pathsIn(settings.get('rootDirs')),
    moduleSuffixes: stringsIn(settings.get('moduleSuffixes')?.value),
    customConditions: stringsIn(settings.get('customConditions')?.value),
  };
}

function listFrom(settings: Map<string, Setting>, configDir: string): Config['lists'] {
  const testFor = (key: string): Config['lists'] => {
    const matchers = placesIn(settings.get(key), configDir).map((place) => matcherFor(...place));
    return (file) => matchers.some((matches) => matches(file));
  };
  const files = new Set(placesIn(settings.get('files'), configDir).map((each) => resolve(...each)));
  const hasList = settings.get('files')?.value || settings.get('include')?.value;
  const isIncluded = hasList ? testFor('include') : matcherFor(configDir, '.');
  const isExcluded = testFor('exclude');
  return (file) => files.has(file) || (isIncluded(file) && !isExcluded(file));
}

/** The configs on a host. Each is read once. */
export class Configs {
  readonly #host: Host;
  readonly #byPath = new Map<string, Config>();
  readonly #byFolder = new Map<string, Config[]>();

  constructor(host: Host) {
    this.#host = host;
  }

  #read(path: string): Config {
    const host = this.#host;
    const folder = dirname(path);
    const { references: listed, compilerOptions, extends: bases } = readJson(host, path);
    const references = [listed]
      .flat()
      .flatMap((each) => stringsIn(objectIn(each).path))
      .flatMap((each) => configAt(host, resolve(folder, withSlashes(each))) ?? []);
    const own = new Map(settingsIn(host, path));
    // Some configs, such as Vite's, have only `references`. Files that no config lists then get the
    // options of the referenced configs.
    const isHollow = !compilerOptions && !bases;
    const settings = isHollow
      ? new Map(references.toReversed().flatMap((each) => settingsIn(host, each)))
      : own;
    return {
      path,
      references,
      options: optionsFrom(settings, folder),
      lists: listFrom(own, folder),
    };
  }

  #at(path: string): Config {
    const config = this.#byPath.get(path) ?? this.#read(path);
    this.#byPath.set(path, config);
    return config;
  }

  /** The configs of a folder and of those above it, the nearest first. */
  above(folder: string): Config[] {
    let configs = this.#byFolder.get(folder);
    if (!configs) {
      const path = ['tsconfig.json', 'jsconfig.json']
        .map((name) => join(folder, name))
        .find((each) => this.#host.bytesOf(each));
      const further = dirname(folder) === folder ? [] : this.above(dirname(folder));
      configs = path ? [this.#at(path), ...further] : further;
      this.#byFolder.set(folder, configs);
    }
    return configs;
  }

  /** The config that lists a file, among those that `config` refers to, directly or through others. */
  referencedBy(config: Config, file: string): Config | undefined {
    const paths = new Set(config.references);
    for (const path of paths) {
      const each = this.#at(path);
      if (each.lists(file)) return each;
      for (const further of each.references) paths.add(further);
    }
    return undefined;
  }

  /** The nearest config that lists `file`. If none lists it, the nearest config. */
  of(file: string): Config | undefined {
    const configs = this.above(dirname(file));
    for (const config of configs) {
      const referenced = this.referencedBy(config, file);
      if (referenced || config.lists(file)) return referenced ?? config;
    }
    return configs[0];
  }
}
