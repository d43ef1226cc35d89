import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { compareReplies } from './comparison.js';
import { onNext, project } from './hosts.js';

const route = (runtime) => `import { NextResponse } from 'next/server';
  import { application } from '../../../../lib/serve.js';
  const handler = application({
    file: async ({ headers }) => new NextResponse((await fetch(headers.get('x-upstream') + '/file')).body),
  });
  export const runtime = '${runtime}';
  export const dynamic = 'force-dynamic';
  export { handler as GET, handler as HEAD };`;

const FILES = {
  'app/nodejs/[way]/[name]/route.js': route('nodejs'),
  'app/edge/[way]/[name]/route.js': route('edge'),
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  'package.json': '{}',
  'next.config.mjs': `import { webpack } from 'fluent-di/plugin';
    export default {
      experimental: { cpus: 1 },
      webpack(config) {
        config.plugins.push(webpack({ include: /pages/ }));
        return config;
      },
    };`,
  'pages/page.js': `import { createResolver } from 'fluent-di';
    function sign(text) { return text + 'SERVER_SECRET'.length + ['SERVER_SECRET'].join().slice(0, 1); }
    const signAll = (texts) => texts.map(sign);
    export async function getServerSideProps(context) {
      return { props: { signed: [[context.req.url]].flatMap(signAll) } };
    }
    function greet(greeting) { return greeting; }
    export default function Page({ signed }) {
      return createResolver().register('greeting').instance('hello ').invoke(greet) + signed;
    }`,
};

describe('in a Next.js build', function () {
  this.timeout(300_000);
  let folder;
  let host;
  before(async () => {
    folder = project(FILES);
    host = await onNext(folder);
  });
  after(() => host?.stop());

  // The edge runtime writes to a reply's headers, and those of Response.redirect() are immutable.
  for (const [runtime, failing] of Object.entries({ nodejs: [], edge: ['redirect'] })) {
    describe(`on its ${runtime} runtime`, () =>
      compareReplies(() => host, { prefix: `/${runtime}`, upgrades: false, failing }));
  }

  it("the plugin autowires a page, and leaves the server's code out of the browser's bundle", async () => {
    const chunks = join(folder, '.next/static/chunks/pages');
    const file = readdirSync(chunks).find((name) => name.startsWith('page-'));
    const code = readFileSync(join(chunks, file), 'utf8');
    expect(code)
      .to.include('(greeting)')
      .and.not.match(/SERVER_SECRET|getServerSideProps|\(texts?\)/);
    expect(/"__next">(.*?)</.exec(await (await fetch(`${host.url}/page`)).text())[1]).to.equal(
      'hello /page13S',
    );
  });
});
