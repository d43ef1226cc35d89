import type { Outcome } from './commands.js';
import { wantsColour } from './report.js';
import { failure, run } from './run.js';

const { stdout, stderr } = process;
const print = stdout.write.bind(stdout);
// What the loaded module prints must not end up in a diagram.
stdout.write = stderr.write.bind(stderr);
// A reader such as `head` may close the pipe early.
stdout.on('error', () => {});

function show({ text, note }: Outcome, then?: () => void): void {
  print(text, () => stderr.write(note ? `fluent-di: ${note}\n` : '', then));
}

/** Exits as soon as the text is out, whatever the loaded module has left open. */
const finish = (outcome: Outcome): void => show(outcome, () => process.exit(outcome.status));

process.on('uncaughtException', (error) => finish(failure(error)));
process.once('beforeExit', () =>
  finish(failure('The module waits for something that never happens.')),
);
run(process.argv.slice(2), wantsColour(stdout.isTTY, process.env), show).then(finish);
