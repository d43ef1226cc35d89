// The manual's advice for Next.js and Fast Refresh, in a real browser.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { samplesOf } from '../../support/manual.js';
import { onNext, onNextDev, project } from '../platforms/hosts.js';
import { launch } from './browser.js';

const service = (text) => `export class Greeter { greet() { return '${text}'; } }`;

function application() {
  const samples = samplesOf(readFileSync('docs/how-to/react.md', 'utf8'));
  const providers = samples.find(({ file }) => file === 'app/providers.tsx');
  return project({
    'app/providers.js': providers.code.replace(/: \{ children: ReactNode \}|import type .*/g, ''),
    'app/greeter.js': service('Hello'),
    'app/wiring.js': `import { createResolver } from 'fluent-di/lite';
      import { Greeter } from './greeter';
      export const app = createResolver();
      app.register(Greeter).asScoped().onInit(() => new Promise((done) => setTimeout(done, 20)));`,
    'app/layout.js': `import { Providers } from './providers';
      export default function Layout({ children }) {
        return <html><body><Providers>{children}</Providers></body></html>;
      }`,
    'app/page.js': `'use client';
      import { Scope, useService } from 'fluent-di/react';
      import { useEffect, useState } from 'react';
      import { Greeter } from './greeter';
      function Greeting({ to }) {
        const [isLive, setLive] = useState(false);
        useEffect(() => setLive(true), []);
        return <p>{[useService(Greeter).greet(), to, isLive ? 'live' : 'served'].join(' ')}</p>;
      }
      export default function Page() {
        return <><Greeting to="provider" /><Scope><Greeting to="scope" /></Scope></>;
      }`,
    'next.config.mjs': 'export default { experimental: { cpus: 1 } };',
  });
}

describe("the manual's provider for Next.js", function () {
  this.timeout(300_000);
  let browser;
  before(async () => {
    browser = await launch();
  });
  after(() => browser?.close());

  async function visit(host, use) {
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(`${error}`));
    const shows = async (text) => {
      for (const to of ['provider', 'scope'])
        await page.getByText(`${text} ${to} live`).waitFor({ timeout: 60_000 });
    };
    try {
      expect(await (await fetch(host.url)).text()).to.include('Hello scope served');
      await page.goto(host.url);
      await shows('Hello');
      await use?.(page, shows);
      expect(errors).to.deep.equal([]);
    } finally {
      await page.close();
      await host.stop();
    }
  }

  it('renders async services on the server, and hydrates them', async () => {
    await visit(await onNext(application()));
  });

  it('uses the edited service after Fast Refresh, without reloading the page', async () => {
    const folder = application();
    await visit(await onNextDev(folder), async (page, shows) => {
      await page.evaluate(() => Object.assign(globalThis, { isSamePage: true }));
      writeFileSync(join(folder, 'app/greeter.js'), service('Welcome'));
      await shows('Welcome');
      expect(await page.evaluate(() => globalThis.isSamePage)).to.equal(true);
    });
  });
});
