import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript-5.9';
import { COMPILERS, compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { brokenLinksIn, PAGES, samplesOf } from '../support/manual.js';
import { passes, TOOLS } from '../support/tools.js';

const PACKAGES = [
  ...['@types/express', '@types/node', 'esbuild', 'express', 'fastify', 'tsx', 'vitest'],
  ...['reflect-metadata', 'tsyringe', 'hono', 'ws', '@electric-sql/pglite', 'vue'],
  'typescript-eslint',
];

const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 50_000 });

const builtFrom = (file) => file.replace(/\.ts$/, '.js');

const commandsOf = (text) => [...text.matchAll(/^npx (.*)/gm)].map(([, line]) => line);

const isMigration = (line) => line.startsWith('fluent-di migrate ');

/** A project that holds a page's samples, wired as the page says, with TypeScript compiled beside itself. */
function projectFor(page) {
  const text = readFileSync(page, 'utf8');
  const samples = samplesOf(text);
  // Only the other libraries need these.
  const decorators = page.includes('migrating');
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    types: ['node'],
    skipLibCheck: true,
    experimentalDecorators: decorators,
    emitDecoratorMetadata: decorators,
  };
  const files = [
    ['tsconfig.json', JSON.stringify({ compilerOptions })],
    ...samples.map(({ file, code }) => [file, code]),
  ];
  const project = projectWith(Object.fromEntries(files), PACKAGES);
  for (const line of commandsOf(text).filter((each) => each.startsWith('fluent-di wire ')))
    passes(project, ...line.split(' '));
  for (const line of commandsOf(text).filter(isMigration)) {
    rmSync(join(project, line.split(' ').at(-1)));
    passes(project, ...line.split(' '));
  }
  for (const { file } of samples.filter((each) => each.language === 'ts')) {
    const code = readFileSync(join(project, file), 'utf8');
    const built = ts.transpile(code, { ...compilerOptions, module: 'es2022' });
    if (!file.includes('.test.')) writeFileSync(join(project, builtFrom(file)), built);
  }
  return project;
}

/** The lines that `after` has lost, and then those that it has gained. */
function changes(before, after) {
  const only = (sign, one, other) =>
    one
      .split('\n')
      .filter((line) => !other.split('\n').includes(line))
      .map((line) => `${sign}${line}\n`);
  return [...only('-', before, after), ...only('+', after, before)].join('');
}

const RUN_ELSEWHERE = [
  // Its samples need PostgreSQL, so the tests in test/postgres run them.
  'docs/how-to/integrations.md',
  // Its samples need React, so react-recipes.test.js, test/react and the browser tests run them.
  'docs/how-to/react-recipes.md',
];

for (const page of RUN_ELSEWHERE) {
  describe(page, () => {
    it('has no broken link', () => expect(brokenLinksIn(page)).to.deep.equal([]));
  });
}

for (const page of PAGES.filter((each) => !RUN_ELSEWHERE.includes(each))) {
  describe(page, () => {
    const text = readFileSync(page, 'utf8');
    const samples = samplesOf(text);
    const commands = commandsOf(text);
    let project;
    before(() => {
      project = projectFor(page);
    });

    const diff = samples.find(({ language }) => language === 'diff');
    if (diff) {
      it('shows all that wire changes', () => {
        const changed = samples.map(({ file, code }) =>
          changes(code, readFileSync(join(project, file), 'utf8')),
        );
        expect(changed.join('')).to.equal(diff.code);
      });
    }

    for (const { language, code, file } of samples) {
      // The server has a test of its own, below.
      if (!/^(c?js|ts)$/.test(language) || code.includes('await runApp(')) continue;
      // The platform tests run these on Next.js.
      if (file.startsWith('app/')) continue;
      // The page's `npx eslint` loads this.
      if (file === 'eslint.config.js') continue;
      if (file.includes('.test.')) {
        it(`has a command that runs ${file}`, () => expect(commands.join()).to.include(file));
        continue;
      }
      it(`${file} prints what it says`, () => {
        const expected = [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => line);
        expect(node(project, builtFrom(file)).trimEnd()).to.equal(expected.join('\n'));
      });
    }

    const isTyped = samples.some(({ language }) => language === 'ts');
    for (const [title, compiler] of isTyped ? Object.entries(COMPILERS) : []) {
      it(`compiles under ${title} @slow @evaluates`, () =>
        expect(compile(compiler, project)).to.equal(''));
    }

    for (const out of commands.filter(isMigration).map((line) => line.split(' ').at(-1))) {
      it('shows the file that migrate writes', () => {
        const written = readFileSync(join(project, out), 'utf8');
        expect(samples.find(({ file }) => file === out).code).to.equal(`// ${out}\n${written}`);
      });
    }

    for (const line of commands.filter((each) => !isMigration(each))) {
      it(`runs: npx ${line} @slow @evaluates`, () => {
        passes(project, ...line.split(' '));
      });
    }

    it('has no sample of a kind that no test runs', () => {
      // The browser tests run the README's page and the React samples, and the samples above load the JSON.
      const kinds = [
        'js',
        'cjs',
        'ts',
        'sh',
        'jsonc',
        'diff',
        ...({ 'README.md': ['html'], 'docs/how-to/react.md': ['tsx'] }[page] ?? []),
      ];
      expect(kinds).to.include.members([...new Set(samples.map(({ language }) => language))]);
    });

    it('has no broken link', () => expect(brokenLinksIn(page)).to.deep.equal([]));
  });
}

describe('the application of docs/guide/getting-started.md', () => {
  const page = 'docs/guide/getting-started.md';

  it('keeps running, with a warning, if a mail cannot be sent', () => {
    const project = projectFor(page);
    const program = `
      import { Mailer, SignUp } from './services.js';
      import { app } from './wiring.js';
      process.on('warning', ({ message }) => console.log(message));
      app.replace(Mailer).instance({ send: () => Promise.reject(new Error('mail is down')) });
      await app.resolve(SignUp).add(['new@example.test']);
      await app.disposeAsync();`;
    const output = node(project, '--no-warnings', '--input-type=module', '--eval', program);
    expect(output).to.match(/hooks.* failed.*\n.*'Welcomes': .*mail is down/);
    expect(output).to.include('Database closed');
  });

  it('does not compile a service that rolls the transaction back itself @slow', () => {
    const project = projectFor(page);
    const program = "import { app, TX } from './wiring.js'; app.resolve(TX).rollback();";
    writeFileSync(join(project, 'undo.ts'), program);
    const errors = compile(Object.values(COMPILERS)[0], project);
    expect(errors).to.include("Property 'rollback' does not exist");
  });

  it('answers a request, and closes its database on Ctrl+C', async () => {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');

    const server = spawn(process.execPath, ['main.js'], {
      cwd: projectFor(page),
      env: { ...process.env, PORT: port },
      timeout: 30_000,
    });
    let output = '';
    await once(
      server.stdout.on('data', (text) => {
        output += text;
      }),
      'data',
    );
    const url = `http://127.0.0.1:${port}/users/new@example.test`;
    const response = await fetch(url, { method: 'POST' });
    expect(await response.text()).to.equal('Signed up new@example.test\n');
    server.kill('SIGINT');
    expect(await once(server, 'close')).to.deep.equal([0, null]);
    expect(output).to.equal('Listening\nTo new@example.test: Welcome!\nDatabase closed\n');
  });
});

describe('the README', () => {
  it('links to every page of the manual', () => {
    const text = readFileSync('README.md', 'utf8');
    expect(PAGES.slice(1).filter((page) => !text.includes(`](${page})`))).to.deep.equal([]);
  });
});

describe('the picture of the example API', () => {
  it('is what the command draws for the example', () => {
    const drawn = node(
      '.',
      TOOLS['fluent-di'],
      'graph',
      'examples/api/wiring.ts',
      '--format',
      'svg',
    );
    const advice =
      'redraw it: node dist/cli.cjs graph examples/api/wiring.ts --out docs/example-graph.svg';
    expect(readFileSync('docs/example-graph.svg', 'utf8'), advice).to.equal(drawn);
  });
});
