import { wire } from '../wire/index.js';
import type { Outcome } from './commands.js';
import { counted } from './report.js';
import type { WireJob } from './usage.js';

const MOVING =
  'For tsyringe and InversifyJS, `fluent-di migrate` carries over every binding and lifetime.';

/** Says what has changed, then what is left to do, and then sums up. */
export function wireFiles(job: WireJob): Outcome {
  const { notes, registrations, changed, isMoving } = wire(job.files, job);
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
