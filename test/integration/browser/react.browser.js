// The React example, as Vite serves and builds it, and as a client component of Next.js.

import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { build, preview } from 'vite';
import { until } from '../../support/helpers.js';
import { samplesOf } from '../../support/manual.js';
import { passes } from '../../support/tools.js';
import { onNext, project } from '../platforms/hosts.js';
import { launch } from './browser.js';
import { EXAMPLE, LOOPBACK, serve } from './react-example.js';

describe('the React example', function () {
  this.timeout(300_000);
  let browser;
  before(async () => {
    browser = await launch();
  });
  after(() => browser?.close());

  async function open(url, use) {
    const page = await browser.newPage();
    const log = [];
    page.on('pageerror', (error) => log.push(`${error}`));
    page.on('console', (message) => {
      const isNoise = /^\[vite\]|DevTools|favicon|404/.test(message.text());
      if (!isNoise) log.push(message.text());
    });
    await page.goto(url);
    await use(page, log).finally(() => page.close());
  }

  const shows = (page, text) => page.getByText(text).waitFor();

  async function chat(page, log) {
    await shows(page, 'The build is green.');
    await page.getByRole('textbox', { name: 'Message' }).fill('Hello');
    await page.getByText('Send').click();
    await shows(page, 'Hello');
    await page.getByRole('textbox', { name: 'Message' }).fill('A draft');
    await page.getByText('Kitchen').click();
    await shows(page, 'Lunch is at noon.');
    await page.getByText('General').click();
    await shows(page, 'The build is green.');
    expect(await page.locator('input').inputValue()).to.equal('A draft');
    await until(() => log.length > 1);
    expect(log).to.deep.equal(['Left general', 'Left kitchen']);
  }

  it('compiles, and passes its component test and the checks of its wiring', () => {
    const folder = project(EXAMPLE);
    passes(folder, 'tsc');
    // An earlier Vite build leaves NODE_ENV set to production, in which React has no act().
    process.env.NODE_ENV = 'test';
    passes(folder, 'vitest', 'run');
    passes(folder, 'fluent-di', 'wire', 'src/wiring.ts', '--check');
  });

  it('works when Vite has built and minified it, and shows a room that fails', async () => {
    const options = { root: project(EXAMPLE), logLevel: 'error' };
    await build(options);
    const server = await preview({ ...options, preview: LOOPBACK });
    const [url] = server.resolvedUrls.local;
    await open(url, async (page, log) => {
      await chat(page, log);
      await page.goto(`${url}#cellar`);
      await shows(page, 'There is no room named cellar.');
      await page.getByText('Kitchen').click();
      await shows(page, 'Lunch is at noon.');
    }).finally(() => server.close());
  });

  it('works in development, and disposes the previous services on a hot reload', async () => {
    const root = project(EXAMPLE);
    const server = await serve(root);
    await open(server.resolvedUrls.local[0], async (page, log) => {
      await chat(page, log);
      appendFileSync(join(root, 'src/wiring.ts'), "console.info('Edited');\n");
      await until(() => log.length > 3);
      await shows(page, 'The build is green.');
      expect(log.slice(2)).to.deep.equal(['Edited', 'Left general']);
    }).finally(() => server.close());
  });

  it('the first sample of docs/how-to/react.md compiles and works, and its hot-reload sample disposes the resolver', async () => {
    const [main, reloading] = samplesOf(readFileSync('docs/how-to/react.md', 'utf8'));
    const root = project({
      'index.html': EXAMPLE['index.html'],
      'tsconfig.json': EXAMPLE['tsconfig.json'],
      [main.file]: main.code,
      'hot.html': '<script type="module" src="/page.js"></script>',
      'page.js': "import './wiring.js'; import.meta.hot.accept();",
      'wiring.js': `import { createResolver } from 'fluent-di/lite';
        const app = createResolver().register('socket').instance(1).onDispose(() => console.log('closed'));
        ${reloading.code}`,
    });
    passes(root, 'tsc');
    const server = await serve(root);
    const [url] = server.resolvedUrls.local;
    try {
      await open(url, async (page, log) => {
        await page.getByText('Next room').click();
        await shows(page, 'kitchen');
        await until(() => log.length);
        expect(log).to.deep.equal(['Left general']);
      });
      await open(`${url}hot.html`, async (page, log) => {
        await page.waitForLoadState('networkidle');
        appendFileSync(join(root, 'wiring.js'), '\n');
        await until(() => log.length);
        expect(log).to.deep.equal(['closed']);
      });
    } finally {
      await server.close();
    }
  });

  for (const bundler of ['--turbopack', '--webpack']) {
    it(`renders on the server and hydrates in a client component of Next.js (${bundler})`, async () => {
      const shared = ['api.ts', 'chat.ts', 'wiring.ts', 'room.tsx'];
      const host = await onNext(
        project({
          ...Object.fromEntries(shared.map((file) => [`app/${file}`, EXAMPLE[`src/${file}`]])),
          'public/rooms/general.json': EXAMPLE['public/rooms/general.json'],
          'next.config.mjs':
            'export default { experimental: { cpus: 1 }, typescript: { ignoreBuildErrors: true } };',
          'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
          'app/page.js': `import { headers } from 'next/headers';
            import { Client } from './client.js';
            export default async () => <Client url={'http://' + (await headers()).get('host')} />;`,
          // No plugin records parameter names here, so autowiring fails. The error must advise
          // `fluent-di wire`.
          'app/autowired/route.js': `import { createResolver } from 'fluent-di';
            export const dynamic = 'force-dynamic';
            export async function GET() {
              const app = createResolver().register('greeting').instance('hello');
              return new Response(await app.invokeAsync((greeting) => greeting).catch(String));
            }`,
          'app/client.js': `'use client';
            import { ResolverProvider } from 'fluent-di/react';
            import { useState } from 'react';
            import { Room } from './room';
            import { createApp } from './wiring';
            export function Client({ url }) {
              const [app] = useState(() => createApp(url));
              return <ResolverProvider resolver={app}><Room id="general" /></ResolverProvider>;
            }`,
        }),
        bundler,
      );
      try {
        expect(await (await fetch(host.url)).text()).to.include('<li>The build is green.</li>');
        expect(await (await fetch(`${host.url}/autowired`)).text()).to.include(
          'Turbopack takes no plugin: have `npx fluent-di wire` write lists.',
        );
        await open(host.url, async (page, log) => {
          await page.waitForLoadState('networkidle');
          await page.locator('input').fill('Hello');
          await page.getByText('Send').click();
          await shows(page, 'Hello');
          expect(log).to.deep.equal([]);
        });
      } finally {
        await host.stop();
      }
    });
  }
});
