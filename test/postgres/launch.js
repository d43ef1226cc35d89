import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';

/**
 * Starts a program. `lines` emits two events for each line that it prints: one named by the whole
 * line, and one named by the first word, with the rest as its argument.
 */
export function launch(args, env) {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 100_000,
    killSignal: 'SIGKILL',
  });
  const lines = new EventEmitter();
  createInterface(child.stdout).on('line', (line) => {
    lines.emit(line);
    lines.emit(line.split(' ')[0], line.slice(line.indexOf(' ') + 1));
  });
  child.on(
    'close',
    (code) => code !== 0 && lines.emit('error', new Error(`It ended with ${code}.`)),
  );
  return { child, lines, exit: once(child, 'close') };
}
