import type { Outcome } from './commands.js';
import { explain } from './explain.js';
import { wantsColour } from './report.js';
import { failure, run } from './run.js';
import { interrupt } from './waiting.js';

const { stdout, stderr } = process;
const print = stdout.write.bind(stdout);
// Send the loaded module's own output to stderr, so that it does not end up in a diagram.
stdout.write = stderr.write.bind(stderr);
// A reader such as `head` may close the pipe early.
stdout.on('error', () => {});

function show({ text, note }: Outcome, then?: () => void): void {
  print(text, () => stderr.write(note ? `fluent-di: ${note}\n` : '', then));
}

/**
 * Exits as soon as the output is written, even if the loaded module left timers or sockets open.
 */
const finish = (outcome: Outcome): void => show(outcome, () => process.exit(outcome.status));

process.on('uncaughtException', (error) => {
  if (!interrupt({ kind: 'uncaught', error })) finish(failure(explain(error)));
});
process.on('beforeExit', () => {
  if (!interrupt({ kind: 'idle' })) finish(failure('It waits for something that never happens.'));
});

const colour = wantsColour(stdout.isTTY, process.env);
const tell = (note: string): void => show({ status: 0, text: '', note });
run(process.argv.slice(2), { colour, show, tell }).then(finish);
