import { resolve } from 'node:path';
import { DependencyResolverException, VERSION } from '../../core.js';
import type { Outcome, Terminal } from './commands.js';
import { explain } from './explain.js';
import { HELP, parseCommandLine, UsageError } from './usage.js';

async function perform(args: string[], terminal: Terminal): Promise<Outcome> {
  const job = parseCommandLine(args);
  if (job.command === 'wire') {
    const { watchFiles, wireFiles } = await import('./wire.js');
    return job.watch ? watchFiles(job, terminal.show) : wireFiles(job);
  }
  if (job.command === 'migrate') return (await import('./migrate.js')).migrateFiles(job);
  if (!('file' in job)) return { status: 0, text: job.command === 'help' ? HELP : `${VERSION}\n` };
  if (job.out && resolve(job.out) === resolve(job.file)) {
    throw new UsageError('--out would overwrite the module itself. Name another file.');
  }
  const { COMMANDS } = await import('./commands.js');
  const { loadResolver } = await import('./load.js');
  return COMMANDS[job.command](await loadResolver(job, terminal), job, terminal);
}

export const failure = (note: string): Outcome => ({ status: 2, text: '', note });

function failureFor(error: unknown): Outcome {
  const ours = error instanceof UsageError || error instanceof DependencyResolverException;
  return failure(ours ? error.message : explain(error));
}

export const run = (args: string[], terminal: Terminal): Promise<Outcome> =>
  perform(args, terminal).catch(failureFor);
