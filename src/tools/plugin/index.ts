import { checkOptions, peek, type Unchecked } from '../../core.js';
import { respectingLoaders } from './esbuild.js';
import { loadPeers } from './peers.js';
import { COMPONENT, SCRIPT } from './scripts.js';
import { transform } from './transform.js';

type Patterns = string | RegExp | (string | RegExp)[];

// A type alias rather than an interface, so that a user's declaration files can inline it.
type PluginOptions = {
  /** Globs or patterns for the files to record. Default: all. */
  include?: Patterns | undefined;
  /** Globs or patterns for the files to leave alone. Default: those in `node_modules`. */
  exclude?: Patterns | undefined;
};

const OTHER_FILES = new RegExp(`^(?!${COMPONENT.source}|.*(?:${SCRIPT.source}))`);

/** A script that is imported as text or as an asset has to stay as it is. */
function isImportedAsData(context: Unchecked, id: string): boolean {
  const type: string | undefined = context.getNativeBuildContext?.().loaderContext?._module?.type;
  // Vite's dev server throws when its attributes are read.
  const attributes = peek(context.getModuleInfo?.(id), 'attributes');
  return type ? !type.startsWith('javascript') : !!peek(attributes, 'type');
}

/**
 * Returns an untyped plugin, so that our type declarations do not require any bundler to be
 * installed.
 */
function pluginFor(
  bundler: 'esbuild' | 'vite' | 'rollup' | 'webpack',
  options: PluginOptions,
): Unchecked {
  checkOptions(bundler, options, ['include', 'exclude']);
  const { include = [], exclude = /[\\/]node_modules[\\/]/ } = options;
  const peers = loadPeers();
  const plugin = peers.unplugin.createUnplugin(() => ({
    name: 'fluent-di',
    enforce: 'pre',
    transform: {
      // Other files are excluded here, so that no bundler reads an image as text for this plugin.
      filter: { id: { include, exclude: [exclude, OTHER_FILES].flat() } },
      handler(code, id) {
        return isImportedAsData(this, id)
          ? undefined
          : transform(peers, code, id, {
              warn: (text) => this.warn(text),
              keepLines: bundler === 'webpack',
            });
      },
    },
  }));
  return bundler === 'esbuild' ? respectingLoaders(plugin.esbuild()) : plugin[bundler]();
}

/**
 * An esbuild plugin that records parameter names before they are renamed.
 * @experimental
 */
export const esbuild = (options: PluginOptions = {}): Unchecked => pluginFor('esbuild', options);

/**
 * A Vite plugin that records parameter names before they are renamed.
 * @experimental
 */
export const vite = (options: PluginOptions = {}): Unchecked => pluginFor('vite', options);

/**
 * A Rollup plugin that records parameter names before they are renamed.
 * @experimental
 */
export const rollup = (options: PluginOptions = {}): Unchecked => pluginFor('rollup', options);

/**
 * A webpack plugin that records parameter names before they are renamed.
 * @experimental
 */
export const webpack = (options: PluginOptions = {}): Unchecked => pluginFor('webpack', options);
