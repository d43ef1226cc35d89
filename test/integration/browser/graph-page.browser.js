import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { projectWith } from '../../support/files.js';
import { HOSTILE_NAMES } from '../../support/hostile-names.js';
import { launch } from './browser.js';
import { HUGE } from './wirings.js';

const SHOP = readFileSync('test/support/shop.js', 'utf8');

const HOSTILE = [
  ...HOSTILE_NAMES,
  ...['</script><script>alert(1)</script>', '<!--', '100%', '#all', '__proto__'].map((name) => [
    name,
    name,
  ]),
];

describe("the command's page, in Chromium", function () {
  this.timeout(120_000);
  let browser;
  let surprises;
  before(async () => {
    browser = await launch();
  });
  after(() => browser?.close());
  beforeEach(() => {
    surprises = [];
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(surprises, 'errors, dialogs and requests').to.deep.equal([]);
  });

  /** Runs the command on a module, and opens what it wrote from the disk, with no network. */
  async function open(code, command = 'graph', out = 'out.html') {
    const cwd = projectWith({ 'app.js': code });
    spawnSync(process.execPath, [resolve('dist/cli.cjs'), command, 'app.js', '--out', out], {
      cwd,
    });
    const url = pathToFileURL(join(cwd, out)).href;
    const page = await browser.newPage({ offline: true });
    page.setDefaultTimeout(20_000);
    page
      .on('pageerror', (error) => surprises.push(`${error}`))
      .on('console', (message) => surprises.push(message.text()))
      .on('dialog', (dialog) => surprises.push(dialog.message()) && dialog.dismiss())
      .on('request', (request) => request.url() !== url && surprises.push(request.url()));
    await page.goto(url);
    return page;
  }

  const drawn = (page) => page.locator('.box rect + text').allTextContents();
  const listed = (page) => page.locator('.services a span').allTextContents();
  const selection = (page, label) =>
    page.waitForFunction(
      (text) => document.querySelector('.selected rect + text')?.textContent === text,
      label,
    );

  it('opens on all the services, with those that have a problem listed first', async () => {
    const page = await open(SHOP);
    expect(await drawn(page)).to.have.length(100);
    expect((await listed(page)).slice(0, 3)).to.deep.equal([
      'indexer',
      'nightlyReport',
      'searchService',
    ]);
    expect(await page.locator('.finding a').allTextContents()).to.have.members([
      'ERR_LIFETIME',
      'ERR_NOT_REGISTERED',
    ]);
  });

  it('searches names and tags', async () => {
    const page = await open(SHOP);
    await page.getByRole('searchbox').fill('CARTS');
    expect(await listed(page)).to.deep.equal(['cartService']);
    expect(await page.getByRole('status').textContent()).to.equal('1 of 100 services');
    await page.getByRole('searchbox').fill('route');
    expect(await listed(page))
      .to.include('cartController')
      .and.to.have.length(20);
  });

  it('shows only the dependencies and dependents of a clicked service, and all services after Back', async () => {
    const page = await open(SHOP);
    await page.locator('svg a[aria-label^="migrations,"]').click();
    await selection(page, 'migrations');
    expect(await drawn(page)).to.have.members([
      'server',
      'migrations',
      'pool',
      'secrets',
      'logger',
      'config',
    ]);
    await page.goBack();
    await page.getByRole('heading', { name: 'All services' }).waitFor();
    expect(await drawn(page)).to.have.length(100);
  });

  it('can be used by keyboard alone', async () => {
    const page = await open(SHOP);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('/', ...'stock', 'ArrowDown', 'ArrowDown', 'Enter');
    await selection(page, 'stockRepository');
    await press('/', ...'pool', 'Enter');
    await selection(page, 'pool');
    await press('/', ...'nightly', 'Enter');
    await selection(page, 'nightlyReport');
    await press('Tab', 'Enter');
    await selection(page, 'reportService');
    expect(await page.evaluate(() => document.activeElement.ariaLabel)).to.equal(
      'reportService, scoped',
    );
  });

  it('follows the light or dark scheme', async () => {
    const page = await open(SHOP);
    const brightness = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      return page.evaluate(() =>
        ['.box rect', '.box text'].map((selector) =>
          Number(/\d+, (\d+)/.exec(getComputedStyle(document.querySelector(selector)).fill)[1]),
        ),
      );
    };
    const [light, dark] = [await brightness('light'), await brightness('dark')];
    expect(light[0] - light[1]).to.be.above(150);
    expect(dark[1] - dark[0]).to.be.above(150);
  });

  it('opens a profile on its timeline, where a bar begins as its dependency ends', async () => {
    const page = await open(SHOP, 'profile');
    expect(await page.locator('tr.critical a').allTextContents()).to.deep.equal([
      'secrets',
      'pool',
      'migrations',
      'server',
    ]);
    const bars = page.locator('tr.critical .own');
    const [secrets, pool] = [await bars.nth(0).boundingBox(), await bars.nth(1).boundingBox()];
    expect(pool.x).to.be.closeTo(secrets.x + secrets.width, 3);
    await page.locator('tr.critical a').nth(1).click();
    await selection(page, 'pool');
  });

  it('keeps hostile names as text in the list, the picture and the timeline', async () => {
    const page = await open(
      `import { createResolver } from 'fluent-di';
      const app = createResolver();
      for (const name of ${JSON.stringify(HOSTILE.map(([name]) => name))})
        app.register(name).asFunction(() => ({}), []).asSingleton().eager().tag(name);
      export default app;`,
      'profile',
    );
    const shown = HOSTILE.map(([, text]) => text);
    expect(await page.locator('tbody a').allTextContents()).to.have.members(shown);
    const labels = await listed(page);
    expect(labels).to.have.members(shown);
    for (const [index, label] of labels.entries()) {
      await page.locator('.services a').nth(index).click();
      await selection(page, label);
      expect(await page.locator('h2 small').last().textContent()).to.equal(`tag: ${label}`);
    }
    expect(await page.locator('img, script').count()).to.equal(2);
  });

  it('draws only the nearest neighbours of the selected service when there are 2,000 services', async () => {
    const page = await open(HUGE);
    expect([(await listed(page)).length, await drawn(page)]).to.deep.equal([2000, []]);
    await page.getByRole('searchbox').fill('logger');
    await page.keyboard.press('Enter');
    await selection(page, 'logger');
    expect(await drawn(page)).to.have.length(25);
    await page.getByText('and 1,958 more').click();
    await page.locator('details a').first().waitFor();
    expect(await page.locator('.neighbours a').count()).to.equal(1998);
  });

  it('draws no line behind a box, in the page or in the SVG', async () => {
    const crossings = (page) =>
      page.evaluate(() => {
        const boxes = [...document.querySelectorAll('.box')];
        const lines = [...document.querySelectorAll('.line')];
        const crosses = (line, box) => {
          if (line.parentNode !== box.closest('g[transform]')) return false;
          const path = line.querySelector('path');
          const { x, y, width, height } = box.getBBox();
          return Array.from({ length: 40 }, (_, step) =>
            path.getPointAtLength((path.getTotalLength() * step) / 40),
          ).some((at) => at.x > x + 1 && at.x < x + width - 1 && at.y > y && at.y < y + height);
        };
        return [
          lines.length > 20,
          lines.flatMap((line) =>
            boxes.filter((box) => crosses(line, box)).map((box) => box.textContent),
          ),
        ];
      });
    expect(await crossings(await open(SHOP, 'graph', 'out.svg'))).to.deep.equal([true, []]);
    const page = await open(SHOP);
    await page.locator('.services a', { hasText: 'orderService' }).click();
    await selection(page, 'orderService');
    expect(await crossings(page)).to.deep.equal([true, []]);
  });
});
