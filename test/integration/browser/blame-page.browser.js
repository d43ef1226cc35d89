// Tests that the command's HTML page marks the right service as faulty, says why, and keeps its box
// in view.

import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { runCommand } from '../../support/command.js';
import { BROWSERS, withNewPages } from './browser.js';

/** A tall and wide picture, in which `api` needs 130 services. */
const LARGE = `
  add('api', Array.from({ length: 10 }, (_, n) => 'controller' + n));
  for (let n = 0; n < 10; n++) add('controller' + n, [0, 1, 2, 3].map((k) => 'service' + (n * 4 + k)));
  for (let n = 0; n < 40; n++) add('service' + n, ['repository' + n]);
  for (let n = 0; n < 40; n++) add('repository' + n, ['table' + n]);
  for (let n = 0; n < 40; n++) add('table' + n);`;
const BROKEN = `${LARGE} add('mailer', ['smtp']);`;

const TWINS = `
  add(class Client {}).eager();
  add(class Client {}, [], fail(new AggregateError([new Error('<b>refused</b>\\ntwice')]))).eager();`;

const written = new Map();

async function urlOf(command, body) {
  if (!written.has(body)) written.set(body, await runCommand(`${command} --out out.html`, body));
  return pathToFileURL(written.get(body).page).href;
}

for (const [name, launch] of Object.entries(BROWSERS)) {
  describe(`how the command's page shows a faulty service, in ${name}`, () => {
    let page;
    withNewPages(launch, (opened) => {
      page = opened;
    });

    async function open(command, body, hash = '', [width, height] = [1280, 720]) {
      await page.setViewport({ width, height });
      await page.goto((await urlOf(command, body)) + hash);
    }
    // biome-ignore lint/performance/useDomNodeTextContent: the tests are about the lines as they are rendered
    const texts = (selector) => page.$$eval(selector, (all) => all.map((each) => each.innerText));
    const header = async () => (await texts('header'))[0];
    const titled = (text) =>
      page.waitForFunction((start) => document.title === `${start} – app.js`, {}, text);

    /** Whether all of a box is inside both the picture's pane and the window, two frames from now. */
    const isInView = (label) =>
      page.$eval(`svg a[aria-label^="${label},"] rect`, async (rect) => {
        for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        const box = rect.getBoundingClientRect();
        const window = new DOMRect(0, 0, innerWidth, innerHeight);
        return [document.querySelector('.canvas').getBoundingClientRect(), window].every(
          ({ left, right, top, bottom }) =>
            box.left > left - 2 &&
            box.right < right + 2 &&
            box.top > top - 2 &&
            box.bottom < bottom + 2,
        );
      });

    it("draws a dependent's start hook after that of its dependency", async () => {
      await open(
        'profile',
        `add('db').onStart(() => sleep(500)); add('web', ['db']).onStart(() => sleep(200));`,
      );
      const [db, web] = await page.$$eval('tbody tr', (rows) =>
        rows.map((row) =>
          [...row.querySelectorAll('.own')].at(-1).getBoundingClientRect().toJSON(),
        ),
      );
      expect(web.left).to.be.at.least(db.right - 1);
      expect(web.top).to.be.above(db.bottom);
    });

    it('names the service that hangs, and links to it', async () => {
      await open('profile', `add('db', [], never).asSingleton(); add('web', ['db']).eager();`);
      expect(await header()).to.include("start() was still waiting for 'db'");
      expect(await texts('.services a:has(.problem) span')).to.deep.equal(['db']);
      await page.click('.finding a');
      await titled('db');
      expect(await header()).to.include('It had not finished after');
    });

    it('shows inner errors as indented lines of text', async () => {
      await open('profile', TWINS);
      expect(await header()).to.include('failed: AggregateError\n  - <b>refused</b>\n      twice');
    });

    it('marks and links to the failing one of two classes that share a name', async () => {
      await open('profile', TWINS);
      expect(await texts('.services a:has(.problem) span')).to.deep.equal(['Client#2']);
      await page.click('.finding a');
      await titled('Client#2');
      expect(page.url()).to.match(/#service=Client%232$/);
      expect(await header())
        .to.include('It failed after')
        .and.not.include('neighbour');
    });

    it('finds the healthy one of two classes that share a name, and shows its own times', async () => {
      await open('profile', TWINS);
      for (const key of ['/', ...'Client', 'Enter']) await page.keyboard.press(key);
      await titled('Client');
      expect(await header()).to.include('in its own code');
    });

    it('lists the search result with the exact spelling first', async () => {
      await open('graph', `add('client'); add(class Client {});`);
      await page.type('input', 'Client');
      expect(await texts('.services span')).to.deep.equal(['Client', 'client']);
    });

    const faults = {
      'a missing name': ['graph', BROKEN],
      'a cycle': ['graph', `${LARGE} add('mailer', ['smtp']); add('smtp', ['mailer']);`],
      'only a warning': ['graph', `${LARGE} add('mailer', [], (unfilled) => 0);`],
      'a failed start': ['profile', `${LARGE} add('mailer', [], fail(1)).eager();`],
    };
    for (const [title, [command, body]] of Object.entries(faults)) {
      it(`opens on the box that has ${title}`, async () => {
        await open(command, body, '#all');
        expect(await isInView('mailer')).to.equal(true);
      });
    }

    for (const size of [
      [1280, 720],
      [400, 600],
    ]) {
      it(`keeps the selected box in view after Draw more, at ${size.join(' by ')}`, async () => {
        await open('graph', BROKEN, '#service=api', size);
        expect(await isInView('api'), 'before').to.equal(true);
        await page.click('header p a');
        await page.waitForFunction(() => document.querySelectorAll('.box').length === 131);
        expect(await isInView('api'), 'after').to.equal(true);
      });
    }

    const zooms = {
      button: () => page.click('[aria-label="Zoom in"]'),
      key: () => page.keyboard.press('+'),
      wheel: () =>
        page.$eval('.canvas', (pane) =>
          pane.dispatchEvent(new WheelEvent('wheel', { ctrlKey: true, deltaY: -100 })),
        ),
    };
    for (const [way, zoomIn] of Object.entries(zooms)) {
      for (const [hash, label] of [
        ['#service=api&whole', 'api'],
        ['#all', 'mailer'],
      ]) {
        it(`keeps ${label} in view at ${hash}, from Fit to the largest size by ${way}`, async () => {
          await open('graph', BROKEN, hash);
          await page.keyboard.press('0');
          for (let step = 0; step < 14; step++) await zoomIn();
          expect(await isInView(label)).to.equal(true);
        });
      }
    }

    it('does not jump back to the selected box on zoom, once the user has scrolled away from it', async () => {
      await open('graph', BROKEN, '#service=api&whole');
      await page.$eval('.canvas', (pane) => pane.scrollTo(0, 0));
      await page.keyboard.press('+');
      expect(await isInView('api')).to.equal(false);
    });

    for (const [width, height] of [
      [800, 400],
      [400, 600],
    ]) {
      it(`keeps the faulty box in view when the window shrinks to ${width} by ${height}`, async () => {
        await open('graph', BROKEN);
        await page.setViewport({ width, height });
        expect(await isInView('mailer')).to.equal(true);
      });
    }
  });
}
