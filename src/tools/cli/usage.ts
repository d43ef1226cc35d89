import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { printable, quote, suggest } from '../../core.js';

export const HELP = `Write, check or draw the wiring of a resolver, or time its start. Only profile builds services.

Usage:
  fluent-di wire <files...> [--add [--singletons]] [--check] [--watch]
  fluent-di migrate <files...> --out file
  fluent-di check <file> [--export name] [--strict]
  fluent-di graph <file> [--export name] [--root name] [--format format] [--out file]
  fluent-di profile <file> [--export name] [--out file.html]

<files...> are the files, folders or globs that register services. wire writes their lists, and runs nothing.
migrate reads a set-up of tsyringe or InversifyJS there, writes a new wiring file, and runs nothing either.
<file> is a module that exports a resolver, or a function that returns one. It is run.

Options:
  --add            also register the project's classes that are needed and not registered
  --singletons     make what --add registers a singleton
  --check          write nothing, and fail if something would change
  --watch          run wire again whenever a file that it has read is saved
  --export name    the export to use; otherwise the default one, or the only resolver
  --strict         let warnings fail the check too
  --root name      draw only this service and what it needs
  --format format  tree, json, mermaid, dot, svg or html; otherwise by the extension of --out, or tree
  --out file       write to a file instead of standard output; for profile, a page as well; for migrate, a new file
  -h, --help       show this text
  -v, --version    show the version

Exit status: 0 fine, 1 problems, open questions or a failed start, 2 bad usage or a file that cannot be loaded.
Ctrl+C makes profile show the times so far, and exit with 130.
`;

/** Ends the command with status 2. */
export class UsageError extends Error {}

const EXTENSIONS = {
  tree: '.txt',
  json: '.json',
  mermaid: '.mmd',
  dot: '.dot',
  svg: '.svg',
  html: '.html',
};

export type Format = keyof typeof EXTENSIONS;

/** The options that each command takes. */
const FLAGS = {
  wire: ['add', 'singletons', 'check', 'watch'],
  migrate: ['out'],
  check: ['export', 'strict'],
  graph: ['export', 'root', 'format', 'out'],
  profile: ['export', 'out'],
};

/** The commands that load a resolver. */
export type Command = Exclude<keyof typeof FLAGS, 'wire' | 'migrate'>;

export interface WireJob {
  command: 'wire';
  files: string[];
  add?: boolean;
  singletons?: boolean;
  check?: boolean;
  watch?: boolean;
}

export interface MigrateJob {
  command: 'migrate';
  files: string[];
  out: string;
}

export interface Job {
  command: Command;
  file: string;
  format: Format;
  export?: string;
  root?: string;
  out?: string;
  strict?: boolean;
}

function oneOf<T extends string>(what: string, given: string, choices: T[]): T {
  if (choices.includes(given as T)) return given as T;
  const advice = suggest(given, choices) || ` Use one of: ${choices.join(', ')}.`;
  throw new UsageError(`There is no ${what} ${quote(given)}.${advice}`);
}

const OPTIONS = {
  export: { type: 'string' },
  root: { type: 'string' },
  format: { type: 'string' },
  out: { type: 'string' },
  strict: { type: 'boolean' },
  add: { type: 'boolean' },
  singletons: { type: 'boolean' },
  check: { type: 'boolean' },
  watch: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function parseCommandLine(
  args: string[],
): Job | WireJob | MigrateJob | { command: 'help' | 'version' } {
  let parsed: ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    const [sentence] = (error as Error).message.split(/\.\s/);
    throw new UsageError(`${printable(sentence)}. See fluent-di --help.`);
  }
  const { help, version, ...values } = parsed.values;
  if (help || version) return { command: help ? 'help' : 'version' };

  const [name, file, ...extra] = parsed.positionals;
  if (name === undefined)
    throw new UsageError(
      'Name a command: wire, migrate, check, graph or profile. See fluent-di --help.',
    );
  const commands = Object.keys(FLAGS) as (keyof typeof FLAGS)[];
  const command = oneOf('command', name, commands);
  const stray = Object.keys(values).find((key) => !FLAGS[command].includes(key));
  const owner = commands.find((each) => FLAGS[each].includes(stray as string));
  if (stray) throw new UsageError(`--${stray} belongs to ${owner}, not to ${command}.`);
  if (command === 'wire') {
    if (!file)
      throw new UsageError('Name the files that register services: fluent-di wire <files...>.');
    if (values.singletons && !values.add)
      throw new UsageError('--singletons is about what --add registers. Give both.');
    return { ...values, command, files: [file, ...extra] };
  }
  if (command === 'migrate') {
    if (file && values.out) return { command, files: [file, ...extra], out: values.out };
    throw new UsageError(
      'Name the files of the old container, and a new one: fluent-di migrate <files...> --out <file>.',
    );
  }
  if (!file || extra.length) throw new UsageError(`Name one file: fluent-di ${command} <file>.`);
  if (command === 'profile' && values.out !== undefined && !/\.html?$/i.test(values.out)) {
    throw new UsageError('profile writes a page, so name an .html file for --out.');
  }

  const formats = Object.keys(EXTENSIONS) as Format[];
  const implied = formats.find((format) => EXTENSIONS[format] === extname(values.out ?? ''));
  return {
    ...values,
    command,
    file,
    format: oneOf('format', values.format ?? implied ?? 'tree', formats),
  };
}
