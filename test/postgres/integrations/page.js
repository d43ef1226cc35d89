// Turns the code samples of docs/how-to/integrations.md into projects, and loads them.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { shutdown, unitOfWork } from 'fluent-di/node';
import { fork } from 'fluent-di/testing';
import { projectWith } from '../../support/files.js';
import { filesOf } from '../../support/manual.js';
import { database } from './database.js';

export const PAGE = 'docs/how-to/integrations.md';
export const FILES = filesOf(PAGE);

const PACKAGES = [
  ...['pg', 'drizzle-orm', 'kysely', 'knex', 'postgres', '@prisma/client', '@prisma/adapter-pg'],
  ...['@trpc/server', 'graphql-yoga', 'next', 'pg-boss', 'pg-query-stream', 'express', 'hono'],
  ...['zod', 'pino', '@opentelemetry/api', 'tsx'],
  ...['@types/node', '@types/pg', '@types/express', '@types/react'],
];

export const tsconfigFor = (module, moduleResolution) =>
  JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      module,
      moduleResolution,
      target: 'es2022',
      jsx: 'react-jsx',
      types: ['node'],
      skipLibCheck: true,
    },
  });

/** The names of the samples that some suite runs. */
export const tested = new Set();

/** Returns the named samples, plus wiring.ts, as files, and records them as tested. */
export function samples(...names) {
  const all = ['wiring.ts', ...names];
  for (const name of all) tested.add(name);
  return Object.fromEntries(all.map((name) => [name, FILES[name]]));
}

export const projectOf = (files) =>
  projectWith({ 'tsconfig.json': tsconfigFor('nodenext', 'nodenext'), ...files }, PACKAGES);

/** Loads a package that is installed for the integration tests alone. */
export const requireInstalled = createRequire(resolve('test/integration/package.json'));

/** The `run` that a service of `app` would get from `unitOfWork(...names)`. */
export const runnerOf = (app, ...names) =>
  app
    .register('run')
    .asFunction((run) => run, [unitOfWork(...names)])
    .resolve('run');

export function generatePrisma(project) {
  // `generate` runs no schema engine, but would download one unless it is given a file.
  const engine = join(project, 'unused-engine');
  writeFileSync(engine, '', { mode: 0o755 });
  const cli = resolve('test/postgres/integrations/prisma/node_modules/prisma/build/index.js');
  const offline = resolve('test/integration/platforms/offline.cjs');
  execFileSync(process.execPath, ['--require', offline, cli, 'generate', '--no-hints'], {
    cwd: project,
    stdio: 'pipe',
    timeout: 100_000,
    env: {
      HOME: project,
      CHECKPOINT_DISABLE: '1',
      PRISMA_SCHEMA_ENGINE_BINARY: engine,
    },
  });
}

/**
 * Loads samples for the calling suite, and returns an object with all their exports. Before each
 * test, that object's `app` is set to a new fork of the samples' resolver, with a pool of two
 * connections.
 */
export function recipe(...names) {
  const files = samples(...names);
  const loaded = {};
  let original;

  before(async function () {
    this.timeout(120_000);
    const project = projectOf(files);
    if (names.includes('schema.prisma')) generatePrisma(project);
    for (const name of Object.keys(files).filter((each) => each.endsWith('.ts')))
      Object.assign(loaded, await import(pathToFileURL(join(project, name))));
    original = loaded.app;
  });
  beforeEach(() => {
    loaded.app = fork(original);
    loaded.app.replace(loaded.DATABASE).instance({ url: database.url, max: 2 });
  });
  afterEach(() => shutdown(loaded.app, { timeout: 3_000 }));
  return loaded;
}
