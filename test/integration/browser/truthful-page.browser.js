// Tests that the command's HTML page says what it leaves out, and shows problems first.

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { expect } from 'chai';
import { projectWith } from '../../support/files.js';
import { TOOLS } from '../../support/tools.js';
import { BROWSERS, withNewPages } from './browser.js';
import { FAILING, FAULTY, HUGE, LAYERED, SLOW } from './wirings.js';

const written = new Map();

function urlOf(code) {
  if (!written.has(code)) {
    const cwd = projectWith({ 'app.js': code });
    const command = [FAILING, SLOW].includes(code) ? 'profile' : 'graph';
    spawnSync(process.execPath, [TOOLS['fluent-di'], command, 'app.js', '--out', 'out.html'], {
      cwd,
    });
    written.set(code, pathToFileURL(join(cwd, 'out.html')).href);
  }
  return written.get(code);
}

for (const [name, launch] of Object.entries(BROWSERS)) {
  describe(`the command's page, in ${name}`, () => {
    let page;
    withNewPages(launch, (opened) => {
      page = opened;
    });

    async function open(code, hash = '', [width, height] = [1280, 720]) {
      await page.setViewport({ width, height });
      await page.goto('about:blank');
      await page.goto(urlOf(code) + hash);
    }
    const texts = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent));
    const header = async () => (await texts('header > *')).join('\n');
    const boxOf = (selector) =>
      page.$eval(selector, (each) => each.getBoundingClientRect().toJSON());
    const titled = (text) =>
      page.waitForFunction((start) => document.title === `${start} – app.js`, {}, text);
    const focused = () =>
      page.evaluate(
        ({ activeElement: at } = document) =>
          at.getAttribute('aria-label') ?? (at.matches('header') ? 'header' : at.textContent),
      );
    async function press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    }

    it('shows a failed start-up first, and draws no bar for a service that never ran', async () => {
      await open(FAILING);
      expect(await header()).to.match(/^Start-up failed after .*\ndb failed: connection refused\n/);
      expect(await texts('tr:not(:has(.own)) th small')).to.deep.equal(['never ran']);
      for (const [hash, text] of [
        ['#all', 'db failed: connection refused'],
        ['#service=web', 'It never ran'],
        ['#service=db', ': connection refused'],
      ]) {
        await open(FAILING, hash);
        expect(await header()).to.include(text);
      }
    });

    it('lists the slowest services first, and keeps the bars of overlapping builds inside the time axis', async () => {
      await open(SLOW);
      expect((await texts('.slowest a')).slice(0, 2)).to.have.members(['s200', 'client']);
      expect((await texts('tbody th small')).join()).to.include('4 builds');
      const overhang = await page.$$eval('.own', (bars) =>
        Math.max(
          ...bars.map(
            (bar) =>
              bar.getBoundingClientRect().right - bar.parentNode.getBoundingClientRect().right,
          ),
        ),
      );
      expect(overhang).to.be.at.most(0);
      await open(SLOW, '#service=s200');
      expect(await header()).to.match(/Start-up: \d{3,} ms in its own code/);
    });

    it('counts all findings, and lists the problems first', async () => {
      await open(FAULTY);
      expect(await header()).to.include('4 problems and 6 warnings.');
      const kinds = (await texts('.finding a')).map((code) => code.split('_')[0]);
      expect(kinds).to.deep.equal([...Array(4).fill('ERR'), ...Array(6).fill('WARN')]);
    });

    it('explains a missing service, and each member of a cycle', async () => {
      const expected = { smtp: 'Register it first.', hen: 'Break it with', egg: 'Break it with' };
      for (const [service, advice] of Object.entries(expected)) {
        await open(FAULTY, `#service=${service}`);
        expect(await header()).to.include(advice);
      }
    });

    it('points the head of each arrow of a cycle at its box', async () => {
      await open(FAULTY, '#service=hen');
      const ways = await page.$$eval('.line path', (paths) =>
        paths.map((path) => {
          const [before, last] = path
            .getAttribute('d')
            .match(/[\d.]+(?=,)/g)
            .slice(-2);
          return [Math.sign(last - before), path.getAttribute('marker-end')];
        }),
      );
      expect(ways).to.have.deep.members([
        [1, 'url(#fault)'],
        [-1, 'url(#fault)'],
      ]);
    });

    it('marks boxes with hidden neighbours, lists the direct neighbours, and draws the rest after Draw more', async () => {
      await open(LAYERED, '#service=api');
      expect(await header())
        .to.include('Needs 3 services directly (36 at any distance)')
        .and.include('leaves out 12 services');
      expect(await texts('.neighbours a')).to.deep.equal([0, 1, 2].map((n) => `controller${n}`));
      const unmarked = await page.$$eval(
        '.box:not(.cut)',
        (boxes) =>
          boxes.filter(({ dataset }) => !document.querySelector(`[data-from="${dataset.box}"]`))
            .length,
      );
      expect([unmarked, (await texts('footer')).join().includes('“…”')]).to.deep.equal([0, true]);
      await page.click('header p a');
      await page.waitForFunction(() => document.querySelectorAll('.box').length === 37);
      expect(await texts('.cut')).to.deep.equal([]);
    });

    it('opens with names of 12 px, and zooms and fits by key and by button', async () => {
      await open(LAYERED);
      const size = () =>
        page.$eval(
          'svg',
          (svg) => (14 * svg.getBoundingClientRect().width) / svg.viewBox.baseVal.width,
        );
      const opening = await size();
      expect(opening).to.be.at.least(12);
      await page.click('[aria-label="Zoom in"]');
      expect(await size()).to.be.closeTo(opening * 1.25, 0.1);
      await press('-');
      expect(await size()).to.be.closeTo(opening, 0.1);
      await press('0');
      const [svg, pane] = [await boxOf('svg'), await boxOf('.canvas')];
      expect(svg.height).to.be.within(pane.height - 5, pane.height);
    });

    it('supports the keyboard shortcuts in the manual, and marks one link as current', async () => {
      await open(LAYERED);
      for (const service of ['table3', 'job7', 'api']) {
        await press('/', ...service, 'Enter');
        await titled(service);
      }
      await press('Escape');
      await titled('All services');
      expect([await texts('[aria-current]'), await texts('[role=status]')]).to.deep.equal([
        ['All services'],
        ['57 services'],
      ]);
      await press('/', 'Tab', 'ArrowDown', 'ArrowDown', 'ArrowUp', 'Enter');
      await titled('controller0');
    });

    it('has a Tab order from the top to the zoom buttons, with the service list as one stop', async () => {
      await open(FAILING, '#service=web');
      await page.focus('.views a');
      const stops = [];
      for (let stop = 0; stop < 12 && stops.at(-1) !== 'Fit all'; stop++) {
        await press('Tab');
        stops.push(await focused());
      }
      expect(stops).to.deep.equal([
        ...['Start-up failed', 'Search', 'web', 'header', 'db', 'web, singleton', 'db, singleton'],
        ...['Zoom out', 'Zoom in', 'Fit all'],
      ]);
    });

    it('shows the service in the URL, supports Back, and reports an unknown service name', async () => {
      await open(HUGE, '#service=s40');
      await titled('s40');
      await page.click('.neighbours a');
      await titled('logger');
      await page.evaluate(() => history.back());
      await titled('s40');
      for (const gone of ['Gone', '%E0%A4%A']) {
        await open(HUGE, `#service=${gone}`);
        expect(await header()).to.match(/^No service named /);
      }
    });

    it('can be used in a window of 400 by 600', async () => {
      await open(FAULTY, '', [400, 600]);
      const boxes = await Promise.all(['.services', '.finding', '.canvas'].map(boxOf));
      expect([boxes[0].height > 120, boxes[1].bottom < 600, boxes[2].height > 300]).to.deep.equal([
        true,
        true,
        true,
      ]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.be.at.most(400);
    });

    it('passes axe-core in each view', async () => {
      const views = [[FAULTY], [LAYERED, '#service=api'], [FAILING], [FAULTY, '#service=Gone']];
      const schemes = name === 'Chromium' ? ['light', 'dark'] : ['light'];
      for (const value of schemes) {
        if (value === 'dark')
          await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
        for (const [code, hash] of views) {
          await open(code, hash);
          await page.evaluate(`${axe.source}; 0`);
          const found = await page.evaluate(async () =>
            (await axe.run()).violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          );
          expect(found).to.deep.equal([]);
        }
      }
    });
  });
}
