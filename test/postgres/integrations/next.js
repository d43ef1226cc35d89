import { expect } from 'chai';
import { onNext, project } from '../../integration/platforms/hosts.js';
import { stored } from './database.js';
import { samples, tsconfigFor } from './page.js';

export const NEXT_FILES = {
  'tsconfig.json': tsconfigFor('esnext', 'bundler'),
  ...samples('checkout.ts', 'app/orders/route.ts', 'app/page.tsx'),
};

const AROUND = {
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  // Next.js need not check types, because integrations.postgres.js does so with two compilers.
  'next.config.js':
    'export default { experimental: { cpus: 1 }, typescript: { ignoreBuildErrors: true } };',
};

export function describeNext() {
  describe('in a Next.js build', function () {
    this.timeout(300_000);
    let host;
    before(async () => {
      host = await onNext(project({ ...AROUND, ...NEXT_FILES }), '--turbopack');
    });
    after(() => host?.stop());

    function post(path, fields) {
      const body = new FormData();
      for (const [name, value] of Object.entries(fields)) body.set(name, value);
      const headers = { origin: host.url };
      return fetch(host.url + path, { method: 'POST', body, headers, redirect: 'manual' });
    }

    /** Submits the page's form, as a browser does before its scripts have loaded. */
    async function submitForm(item) {
      const [action] = /\$ACTION_ID_\w+/.exec(await (await fetch(host.url)).text());
      return post('/', { [action]: '', item });
    }

    const HANDLERS = {
      'a route': (item) => post('/orders', { item }),
      'a server action': submitForm,
    };
    for (const [title, send] of Object.entries(HANDLERS)) {
      it(`${title} stores the order and redirects`, async () => {
        const response = await send('tea');
        expect(response.status).to.equal(303);
        expect(response.headers.get('location')).to.equal('/thanks?item=tea');
        expect(await stored()).to.deep.equal(['tea']);
      });

      it(`${title} that throws stores nothing and does not redirect`, async () => {
        expect((await send('gold')).status).to.equal(500);
        expect(await stored()).to.deep.equal([]);
      });
    }
  });
}
