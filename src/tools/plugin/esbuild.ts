/**
 * Adapts the plugin to esbuild, which has no transform step: the first plugin that loads a file is
 * the only one to see it.
 */

import { extname, resolve } from 'node:path';
import type { OnLoadArgs, Plugin, PluginBuild } from 'esbuild';
import { listNames, quote } from '../../core.js';

const SCRIPT_LOADER = /^(jsx?|tsx?|default)$/;

const warning = (text: string): { text: string } => ({ text });

/** Whether esbuild itself would load the file as a script, rather than as text or an asset. */
function isScript(
  { initialOptions }: PluginBuild,
  { path, with: attributes }: OnLoadArgs,
): boolean {
  const [, loader = 'default'] =
    Object.entries(initialOptions.loader ?? {})
      .filter(([extension]) => path.endsWith(extension))
      .sort(([a], [b]) => b.length - a.length)[0] ?? [];
  return !attributes?.type && /^\.[cm]?[jt]sx?$/.test(extname(path)) && SCRIPT_LOADER.test(loader);
}

/** Warns if the order of the plugins hides files from this plugin, or from a later one. */
function warnOfOthers(build: PluginBuild, name: string, seen: Set<string>): void {
  const options = build.initialOptions;
  const { plugins = [], metafile, absWorkingDir = '.' } = options;
  const place = plugins.findIndex((each) => each.name === name);
  const later = plugins.slice(place + 1).map((each) => quote(each.name));
  if (place >= 0 && later.length) {
    const text = `${later.join(', ')} cannot load the files that fluent-di has loaded. List fluent-di last.`;
    build.onStart(() => ({ warnings: [warning(text)] }));
  }
  if (place <= 0) return;
  options.metafile = true;
  build.onEnd((result) => {
    const missed = Object.keys(result.metafile?.inputs ?? {}).filter(
      (path) =>
        /^[^:]*\.[cm]?[jt]sx?$/.test(path) &&
        !path.includes('node_modules') &&
        !seen.has(resolve(absWorkingDir, path)),
    );
    if (!metafile) result.metafile = undefined;
    const text = `Another plugin has loaded ${listNames(missed)}, so no names were recorded there. Record them in a build of their own first.`;
    return { warnings: missed.length ? [warning(text)] : [] };
  });
}

/**
 * Wraps unplugin's esbuild plugin, so that esbuild still picks the loader and loads all
 * non-scripts.
 */
export function respectingLoaders(plugin: Plugin): Plugin {
  return {
    name: plugin.name,
    setup(build) {
      const seen = new Set<string>();
      warnOfOthers(build, plugin.name, seen);
      const onLoad: PluginBuild['onLoad'] = (options, load) =>
        build.onLoad({ ...options, namespace: 'file' }, async (args) => {
          seen.add(args.path);
          const result = isScript(build, args) ? await load(args) : undefined;
          return result?.contents === undefined ? undefined : { ...result, loader: 'default' };
        });
      return plugin.setup({ ...build, onLoad });
    },
  };
}
