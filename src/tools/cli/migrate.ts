import { printable } from '../../core.js';
import { migrate } from '../migrate/index.js';
import type { Outcome } from './commands.js';
import { counted } from './report.js';
import type { MigrateJob } from './usage.js';

const CYCLE_WARNING =
  'Warning: the new file loads these files, which use the old container, so the old set-up still runs. Take the old calls out of them, and keep what the new file imports. If they then import the new file, that is an import cycle. See "Calls inside services" in docs/how-to/migrating.md.';

/** Says where the old container is still called, then what is left to do, and then sums up. */
export function migrateFiles({ files, out }: MigrateJob): Outcome {
  const { registrations, questions, calls, cycles } = migrate(files, out);
  const summary = `It wrote ${counted(registrations, 'registration')} to ${printable(out)}.`;
  const left = questions.length
    ? ` ${counted(questions.length, 'question')} left for you, each marked TODO(migrate).`
    : '';
  const parts = [
    calls.length ? ['These still call the old container:', ...calls] : [],
    cycles.length ? [CYCLE_WARNING, ...cycles] : [],
    questions,
    [summary + left],
  ];
  const text = parts
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
  return { status: questions.length ? 1 : 0, text: `${text}\n` };
}
