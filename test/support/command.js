import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { projectWith } from './files.js';

/** A wiring file around `body`. `refusedPort()` gives a loopback port that has just been closed. */
export const wiring = (body) => `import { createResolver, lazy, token } from 'fluent-di';
  import { once } from 'node:events';
  import { connect, createServer } from 'node:net';
  import { setTimeout as sleep } from 'node:timers/promises';
  let app = createResolver();
  const add = (name, needs = [], make = () => ({})) => app.register(name).asFunction(make, needs);
  const never = () => new Promise(() => {});
  const fail = (error) => () => { throw error; };
  async function refusedPort() {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address();
    await once(server.close(), 'close');
    return port;
  }
  ${body}
  export default app;`;

/**
 * Runs the built command on a wiring file. Each of `signals` is `[text, signal]`, and is sent once
 * standard error has that text. `data()` reads what the page in out.html was given.
 */
export async function runCommand(line, body, signals = [], files = {}) {
  const cwd = projectWith({ 'app.js': wiring(body), ...files });
  const [command, ...options] = line.split(' ');
  const child = spawn(process.execPath, [resolve('dist/cli.cjs'), command, 'app.js', ...options], {
    cwd,
    timeout: 25_000,
    killSignal: 'SIGKILL',
  });
  const left = [...signals];
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    stderr += text;
    if (left.length && stderr.includes(left[0][0])) child.kill(left.shift()[1]);
  });
  const [status] = await once(child, 'close');
  const page = join(cwd, 'out.html');
  const data = () => JSON.parse(/id="data">(.*?)<\/script>/.exec(readFileSync(page, 'utf8'))[1]);
  return { status, stdout, stderr, page, data };
}
