import { resolve } from 'node:path';
import { DependencyResolverException, messageOf, printable, VERSION } from '../../core.js';
import type { Outcome } from './commands.js';
import { HELP, parseCommandLine, UsageError } from './usage.js';

/** Prints an outcome of a command that goes on afterwards. */
type Show = (outcome: Outcome) => void;

async function perform(args: string[], colour: boolean, show: Show): Promise<Outcome> {
  const job = parseCommandLine(args);
  if (job.command === 'wire') {
    const { watchFiles, wireFiles } = await import('./wire.js');
    return job.watch ? watchFiles(job, show) : wireFiles(job);
  }
  if (job.command === 'migrate') return (await import('./migrate.js')).migrateFiles(job);
  if (!('file' in job)) return { status: 0, text: job.command === 'help' ? HELP : `${VERSION}\n` };
  if (job.out && resolve(job.out) === resolve(job.file)) {
    throw new UsageError('--out would overwrite the module itself. Name another file.');
  }
  const { COMMANDS } = await import('./commands.js');
  const { loadResolver } = await import('./load.js');
  return COMMANDS[job.command](await loadResolver(job.file, job.export), job, colour);
}

export function failure(error: unknown): Outcome {
  const ours = error instanceof UsageError || error instanceof DependencyResolverException;
  const message = messageOf(error) ?? error;
  return { status: 2, text: '', note: ours ? `${message}` : printable(message) };
}

export const run = (args: string[], colour: boolean, show: Show): Promise<Outcome> =>
  perform(args, colour, show).catch(failure);
