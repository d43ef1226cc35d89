// Starts the test application on each real platform. Each launcher returns `{ url, log, stop }`.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { Miniflare } from 'miniflare';
import { folderWith, installed } from '../../support/files.js';

export const FILE = '0123456789'.repeat(300_000);

const environment = () => ({
  ...process.env,
  // Vite sets NODE_ENV for the whole process, and Next.js refuses to build with Vite's value.
  NODE_ENV: undefined,
  NODE_V8_COVERAGE: '',
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  // Next.js would ask a registry for its latest version, and for advisories.
  NODE_OPTIONS: `--require=${JSON.stringify(resolve('test/integration/platforms/offline.cjs'))}`,
});

export function project(files) {
  // The folder is inside test/integration, because Next.js does not work through a symlink.
  const folder = folderWith(
    { 'package.json': '{ "type": "module" }', 'file.txt': FILE, ...files },
    'test/integration',
  );
  for (const path of ['package.json', 'dist'])
    cpSync(path, join(folder, 'node_modules/fluent-di', path), { recursive: true });
  cpSync(resolve('test/integration/platforms/app'), join(folder, 'lib'), { recursive: true });
  return folder;
}

/** Runs a server that prints its address. */
export async function launch(cwd, command, ...args) {
  const child = spawn(command, args, { cwd, env: environment(), timeout: 300_000 });
  const exit = once(child, 'close');
  let log = '';
  const url = await new Promise((done, fail) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        log += text;
        const address = /http:\/\/127\.0\.0\.1:\d+/.exec(log);
        if (address) done(address[0]);
      });
    }
    exit.then(() => fail(new Error(`The server has ended: ${log}`)), fail);
  });
  return { url, log: () => log, stop: (signal = 'SIGKILL') => child.kill(signal) && exit };
}

export async function onWorkerd(folder, main, alias) {
  const outfile = join(folder, 'worker.bundle.js');
  const options = { bundle: true, format: 'esm', external: ['node:*'], conditions: ['workerd'] };
  buildSync({
    ...options,
    entryPoints: [join(folder, main)],
    absWorkingDir: folder,
    alias,
    outfile,
  });
  let log = '';
  const worker = new Miniflare({
    cf: false,
    host: '127.0.0.1',
    port: 0,
    modules: [{ type: 'ESModule', path: 'worker.js', contents: readFileSync(outfile, 'utf8') }],
    compatibilityDate: '2025-07-01',
    compatibilityFlags: ['nodejs_compat'],
    // Connect directly, because Miniflare's proxy worker would hide that a client has disconnected.
    unsafeDirectSockets: [{ host: '127.0.0.1', port: 0 }],
    handleRuntimeStdio(...streams) {
      for (const stream of streams) {
        stream.on('data', (text) => {
          log += text;
        });
      }
    },
  });
  const { origin } = await worker.unsafeGetDirectURL();
  return { url: origin, log: () => log, stop: () => worker.dispose() };
}

/** Builds a Next.js project, and serves it. */
export function onNext(folder, bundler = '--webpack') {
  const next = join(installed('next'), 'dist/bin/next');
  const options = { cwd: folder, env: environment(), encoding: 'utf8', timeout: 280_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [next, 'build', bundler], options);
  expect(status, stdout + stderr).to.equal(0);
  return launch(folder, process.execPath, next, 'start', '--hostname', '127.0.0.1', '--port', '0');
}

/** Serves a Next.js project as in development. */
export async function onNextDev(folder) {
  const next = join(installed('next'), 'dist/bin/next');
  const address = ['--hostname', '127.0.0.1', '--port', '0'];
  const host = await launch(folder, process.execPath, next, 'dev', '--webpack', ...address);
  // SIGTERM instead of SIGKILL, so that `next dev` can pass the signal on to its server process.
  return { ...host, stop: () => host.stop('SIGTERM') };
}

export const HOSTS = {
  Node: () => launch(project(), process.execPath, 'lib/node.js'),
  'Node, with its own Response': () => launch(project(), process.execPath, 'lib/node.js', 'own'),
  Bun: () =>
    launch(
      project(),
      resolve('test/integration/node_modules/.bin/bun'),
      '--no-install',
      'lib/bun.js',
    ),
  Deno: () =>
    launch(
      project(),
      join(installed('deno'), 'deno'),
      'run',
      '-A',
      '--node-modules-dir=manual',
      'lib/deno.js',
    ),
  workerd: () => onWorkerd(project(), 'lib/worker.js'),
  'workerd, with fluent-di/lite': () =>
    onWorkerd(project(), 'lib/worker.js', {
      'fluent-di': 'fluent-di/lite',
      'fluent-di/http': 'fluent-di/http',
    }),
};
