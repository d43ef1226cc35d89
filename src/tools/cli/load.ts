import { realpathSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  DependencyResolver,
  describe,
  di,
  fullResolver,
  type IDependencyResolver,
  isFunction,
  isObject,
  listNames,
  type Members,
  messageOf,
  peek,
  printable,
  quote,
  suggest,
} from '../../core.js';
import { Stopwatch } from '../../inspect/profile.js';
import { loadError, loading } from '../../node/paths.js';
import { isTypeScript } from '../source/files.js';
import { Disk } from '../source/host.js';
import { referencedConfigOf, Settings } from '../source/settings.js';
import type { Terminal } from './commands.js';
import { explain } from './explain.js';
import type { Job } from './usage.js';
import { waitFor } from './waiting.js';

/** After this many milliseconds, the command says that it is still loading. A large project takes some seconds. */
const PATIENCE = 10_000;

const isResolver = (value: unknown): value is IDependencyResolver =>
  fullResolver(value) instanceof DependencyResolver || value === di;

/** A CommonJS module's exports are the properties of its default. */
function exportsOf(namespace: Members): Members {
  const inner = namespace.default;
  return isObject(inner) && !isResolver(inner) && !isFunction(inner) && !isFunction(inner.resolve)
    ? { ...namespace, default: undefined, ...inner }
    : namespace;
}

function pick(path: string, exported: Members, name: string | undefined): unknown {
  const names = Object.keys(exported).filter(
    (key) => exported[key] !== undefined && key !== 'module.exports' && key !== '__esModule',
  );
  const resolvers = names.filter((key) => isResolver(exported[key]));
  const only = [resolvers, names].find((list) => list.length === 1)?.[0];
  const chosen = name ?? (names.includes('default') ? 'default' : only);
  if (chosen !== undefined && names.includes(chosen)) return exported[chosen];
  const lacking = name === undefined ? 'no default export' : `no export ${quote(name)}`;
  const advice = names.length
    ? `Use --export with one of: ${printable(names.join(', '))}.`
    : 'Export a resolver.';
  throw loadError(path, `it has ${lacking}.${suggest(name, names)} ${advice}`);
}

function findTsx(path: string): string | undefined {
  try {
    return createRequire(path).resolve('tsx');
  } catch {
    return undefined;
  }
}

/**
 * The first file and line of the user's own code in an error's stack, formatted to be appended to
 * the error's message.
 */
function placeOf(error: unknown): string {
  const library = dirname(realpathSync(process.argv[1] as string));
  // For a syntax error in a CommonJS file, the location is on the first line of the stack.
  const places = `${peek(error, 'stack')}`.matchAll(
    /(?:^|at (?:async )?|\()((?:file:\/\/|\/|[A-Z]:\\)[^\n]*?):(\d+)(?::\d+)?\)?$/gm,
  );
  for (const [, where = '', line] of places) {
    const file = where.startsWith('file:') ? fileURLToPath(where) : where;
    if (file.includes('node_modules') || file.startsWith(library + sep)) continue;
    return ` (${relative('.', file)}:${line})`;
  }
  return '';
}

/** Whether Node failed to find, parse or link the module, as opposed to the module throwing. */
const isLoadFailure = (error: unknown): boolean =>
  error instanceof SyntaxError ||
  /EXTENSION|TYPESCRIPT|NOT_FOUND|DIR_IMPORT/.test(`${peek(error, 'code')}`);

const NO_METADATA =
  'Your tsconfig.json sets emitDecoratorMetadata, but tsx emits no metadata. If a decorator lacks its types, ' +
  'compile the project with tsc, and run this command on the built .js file.';

/**
 * The text to append to an error that the user's code threw: its location, and a hint if decorator
 * metadata may be missing. Every library words that error differently, so the hint depends on the
 * tsconfig and not on the message.
 */
function remarkOnThrow(error: unknown, path: string): string {
  const lacksMetadata =
    isTypeScript(path) &&
    findTsx(path) &&
    new Settings(new Disk()).compilerOptionsFor(path)?.emitDecoratorMetadata;
  const place = placeOf(error);
  if (!lacksMetadata || messageOf(error) === undefined) return place;
  return `${place}${!place && messageOf(error)?.endsWith('.') ? '' : '.'} ${NO_METADATA}`;
}

function remarkOnImport(error: unknown, path: string): string {
  if (!isLoadFailure(error)) return remarkOnThrow(error, path);
  if (isTypeScript(path) && !findTsx(path))
    return '. To load TypeScript, run: npm install --save-dev tsx';
  return peek(error, 'code') === 'ERR_UNKNOWN_FILE_EXTENSION'
    ? '. Compile it first, or run Node with a loader such as tsx.'
    : placeOf(error);
}

function cannotLoad(path: string, error: unknown, remark: string): Error {
  const lead = messageOf(error) === undefined ? 'it threw ' : '';
  return loadError(path, lead + explain(error, remark));
}

/**
 * Imports the user's file. Node supports TypeScript only in part, if at all, so a TypeScript file
 * is loaded with the project's own tsx if that is installed.
 */
async function importFile(path: string): Promise<Members> {
  const tsx = isTypeScript(path) && findTsx(path);
  if (tsx) {
    // By itself, tsx reads only `tsconfig.json`, but a Vite project has its `paths` in a referenced
    // config.
    const config = referencedConfigOf(new Disk(), path);
    if (config) process.env.TSX_TSCONFIG_PATH ??= config;
    await import(pathToFileURL(tsx).href);
  }
  return import(pathToFileURL(path).href);
}

async function load(path: string, name: string | undefined): Promise<IDependencyResolver> {
  await loading(path, () => stat(path));
  const namespace = await importFile(path).catch((error) => {
    throw cannotLoad(path, error, remarkOnImport(error, path));
  });
  const resolver = await Promise.resolve(pick(path, exportsOf(namespace), name))
    .then((each) => (isFunction(each) ? each() : each))
    .catch((error) => {
      throw cannotLoad(path, error, remarkOnThrow(error, path));
    });
  if (isResolver(resolver)) return fullResolver(resolver);
  throw loadError(
    path,
    isObject(resolver) && isFunction(resolver.withConstructor)
      ? "its resolver comes from another copy of fluent-di. Run that project's own command, with npx."
      : `it gives ${describe(resolver)}. Export a resolver, or a function that returns one.`,
  );
}

/**
 * Loads the resolver that the job's file exports. The file may resolve services while it loads, so
 * builds are timed, in order to name the service if one hangs.
 */
export function loadResolver(job: Job, { tell }: Terminal): Promise<IDependencyResolver> {
  const path = resolve(job.file);
  const watch = new Stopwatch(undefined);
  const awaited = (): string => listNames(watch.holdUps());
  return waitFor(
    {
      work: () => load(path, job.export),
      patience: PATIENCE,
      reminder: () =>
        `${printable(job.file)} is still waiting for ${awaited() || 'something'} as it loads.`,
      instead(why) {
        if (why.kind === 'uncaught') throw cannotLoad(path, why.error, placeOf(why.error));
        const unfinished = awaited() && ` Not finished: ${awaited()}.`;
        throw loadError(path, `it waits for something that never happens.${unfinished}`);
      },
    },
    tell,
  ).finally(() => watch.stop());
}
