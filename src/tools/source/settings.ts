/** Finds and reads the `package.json` and the `tsconfig.json` that apply to a file. */

import { basename, dirname, join } from 'node:path';
import type { Host } from './host.js';
import { isInstalled } from './paths.js';
import { type CompilerOptions, type Config, Configs, readJson } from './tsconfig.js';

export type { CompilerOptions };

export interface Package {
  folder: string;
  name?: string;
  version?: string;
  type?: string;
  imports?: Record<string, unknown>;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

/**
 * The path of the config that compiles `file`, if the nearest `tsconfig.json` does not list the
 * file but one of its `references` does.
 */
export function referencedConfigOf(host: Host, file: string): string | undefined {
  const configs = new Configs(host);
  const nearest = configs.above(dirname(file)).find(isForCompiler);
  return !nearest || nearest.lists(file) ? undefined : configs.referencedBy(nearest, file)?.path;
}

const isForCompiler = ({ path }: Config): boolean => basename(path) !== 'jsconfig.json';

export class Settings {
  readonly #host: Host;
  readonly #configs: Configs;
  readonly #packageByFolder = new Map<string, Package | undefined>();
  readonly #configByFile = new Map<string, Config | undefined>();

  constructor(host: Host) {
    this.#host = host;
    this.#configs = new Configs(host);
  }

  packageOf(path: string): Package | undefined {
    const folder = dirname(path);
    if (folder === path) return undefined;
    if (!this.#packageByFolder.has(folder)) {
      const manifest = join(folder, 'package.json');
      const own = this.#host.bytesOf(manifest) && { ...readJson(this.#host, manifest), folder };
      this.#packageByFolder.set(folder, own ?? this.packageOf(folder));
    }
    return this.#packageByFolder.get(folder);
  }

  /** The package's version. Skips nested `package.json` files that only set a module type. */
  versionOf(path: string): string | undefined {
    const found = this.packageOf(path);
    return found && (found.version ?? this.versionOf(found.folder));
  }

  /**
   * The config for resolving a file's imports. The project's configs do not apply to installed
   * files.
   */
  configOf(path: string): Config | undefined {
    if (!this.#configByFile.has(path))
      this.#configByFile.set(path, isInstalled(path) ? undefined : this.#configs.of(path));
    return this.#configByFile.get(path);
  }

  /** A `jsconfig.json` is for the editor, and says nothing of how a file is compiled. */
  compilerOptionsFor(path: string): CompilerOptions | undefined {
    const config = this.configOf(path);
    return config && isForCompiler(config) ? config.options : undefined;
  }
}
