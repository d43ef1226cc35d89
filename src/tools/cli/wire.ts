import { type WireResult, wire } from '../wire/index.js';
import { watch } from '../wire/watch.js';
import type { Outcome } from './commands.js';
import { counted } from './report.js';
import type { WireJob } from './usage.js';

const MOVING =
  'For tsyringe and InversifyJS, `fluent-di migrate` carries over every binding and lifetime.';

/** Says what has changed, then what is left to do, and then sums up. */
function outcomeOf({ notes, registrations, changed, isMoving }: WireResult, job: WireJob): Outcome {
  const [lists = [], added = [], questions = []] = (['list', 'added', 'question'] as const).map(
    (kind) => notes.filter((note) => note.kind === kind).map(({ text }) => text),
  );
  const deeds = [
    lists.length && `${job.check ? 'write' : 'wrote'} ${counted(lists.length, 'list')}`,
    added.length && `${job.check ? 'add' : 'added'} ${counted(added.length, 'registration')}`,
  ].filter(Boolean);
  const summary = changed
    ? `It ${job.check ? 'would ' : ''}${deeds.join(' and ')} in ${counted(changed, 'file')}.`
    : `Nothing to change in ${counted(registrations, 'registration')}.`;
  const left = questions.length ? ` ${counted(questions.length, 'question')} left for you.` : '';
  const parts = [
    [...lists, ...added],
    questions,
    [summary + left, ...(isMoving ? [MOVING] : [])],
  ].filter((lines) => lines.length);
  return {
    status: questions.length || (job.check && changed) ? 1 : 0,
    text: `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`,
  };
}

export const wireFiles = (job: WireJob): Outcome => outcomeOf(wire(job.files, job), job);

/** Runs `wire --watch`, which continues until the process is stopped. */
export function watchFiles(job: WireJob, show: (run: Outcome) => void): Promise<never> {
  return watch(job.files, job, (run) =>
    show(run instanceof Error ? { status: 2, text: '', note: run.message } : outcomeOf(run, job)),
  );
}
