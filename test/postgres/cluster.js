// Starts a private PostgreSQL server for the tests, on loopback. Its programs must be on PATH, or
// where Debian installs them.

import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith } from '../support/files.js';

const DEBIAN = '/usr/lib/postgresql';
const inDebian = existsSync(DEBIAN)
  ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin'))
  : [];
const PATH = [process.env.PATH, ...inDebian].join(delimiter);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** The user to run PostgreSQL as. It refuses to run as root, so root runs it as `nobody`. */
function owner() {
  if (process.getuid?.() !== 0) return {};
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

export async function startCluster() {
  const [folder, port, user] = [folderWith(), await freePort(), owner()];
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const run = (program, ...args) =>
    promisify(execFile)(program, ['-D', join(folder, 'data'), ...args], {
      ...user,
      cwd: folder,
      env: { PATH },
      timeout: 60_000,
    });
  const settings = `-h 127.0.0.1 -p ${port} -k ${folder} -c fsync=off -c deadlock_timeout=100ms`;
  const control = (action) =>
    run('pg_ctl', '-w', '-m', 'fast', '-l', 'log', '-o', settings, action);
  await run('initdb', '-U', 'bank', '-A', 'trust', '--no-sync');
  await control('start');
  return {
    url: `postgres://bank@127.0.0.1:${port}/postgres`,
    restart: () => control('restart'),
    stop: () => control('stop'),
  };
}
