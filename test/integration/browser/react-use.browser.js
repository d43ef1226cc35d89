// The React example as a user meets it, on Vite's development server and so under StrictMode.

import axe from 'axe-core';
import { expect } from 'chai';
import { until } from '../../support/helpers.js';
import { project } from '../platforms/hosts.js';
import { launch } from './browser.js';
import { EXAMPLE, serve } from './react-example.js';

const GENERAL = ['The build is green.', 'The release is on Friday.'];

describe('using the React example', () => {
  let browser;
  let server;
  let page;
  let crashes;
  before(async () => {
    browser = await launch();
    server = await serve(
      project({
        ...EXAMPLE,
        'public/rooms/café.json': '["Un café."]',
        'public/rooms/empty.json': '[]',
      }),
    );
  });
  after(() => Promise.all([browser?.close(), server?.close()]));
  beforeEach(async () => {
    page = await browser.newPage();
    page.setDefaultTimeout(20_000);
    crashes = [];
    page.on('pageerror', (error) => crashes.push(`${error}`));
  });
  afterEach(async () => {
    await page.close();
    expect(crashes).to.deep.equal([]);
  });

  const open = (hash = '') => page.goto(server.resolvedUrls.local[0] + hash);
  const shows = (text) => page.getByText(text).waitFor();
  const follow = (name) => page.getByRole('link', { name }).click();
  const input = () => page.getByRole('textbox', { name: 'Message' });
  const retry = () => page.getByRole('button', { name: 'Try again' });
  const alert = () => page.getByRole('alert').textContent();
  const messages = () => page.getByRole('listitem').allTextContents();
  const focused = () => page.evaluate(() => document.activeElement.tagName);
  const answer = (room, handler, options) => page.route(`**/rooms/${room}.json`, handler, options);

  /** Leaves the requests for a room unanswered, and lists them. */
  async function hold(room) {
    const held = [];
    await answer(room, (route) => held.push(route));
    return held;
  }

  async function returnToDraft(text) {
    await open();
    await input().fill(text);
    await follow('Kitchen');
    await shows('Lunch is at noon.');
    await page.goBack();
    await shows(GENERAL[0]);
  }

  describe('loading a room', () => {
    it("shows a loading status until the room's messages arrive", async () => {
      const held = await hold('kitchen');
      await open();
      await shows(GENERAL[0]);
      await follow('Kitchen');
      expect(await page.getByRole('status').textContent()).to.equal('Loading…');
      await until(() => held.length);
      await held[0].continue();
      await shows('Lunch is at noon.');
      expect(held).to.have.length(1);
    });

    it('is cancelled by the back button, and restarted by the forward button', async () => {
      const held = await hold('kitchen');
      await open();
      await shows(GENERAL[0]);
      await follow('Kitchen');
      await until(() => held.length);
      await Promise.all([page.waitForEvent('requestfailed'), page.goBack()]);
      await shows(GENERAL[0]);
      await page.goForward();
      await until(() => held.length > 1);
      await held[1].continue();
      await shows('Lunch is at noon.');
    });

    it('gives up on a server that never answers', async () => {
      await hold('general');
      await page.addInitScript(() => {
        const { timeout } = AbortSignal;
        AbortSignal.timeout = () => timeout.call(AbortSignal, 1);
      });
      await open();
      expect(await alert()).to.equal('The server did not answer.');
    });
  });

  describe('a failing server', () => {
    const UNREADABLE = "The server's answer could not be read.";
    const json = (body) => (route) => route.fulfill({ contentType: 'application/json', body });
    const FAILURES = {
      'no connection': [(route) => route.abort('connectionrefused'), 'The server did not answer.'],
      'a 503 with a page': [
        (route) => route.fulfill({ status: 503, contentType: 'text/html', body: '<p>Busy</p>' }),
        'The server failed with status 503.',
      ],
      'a 500 with JSON': [
        (route) => route.fulfill({ status: 500, json: ['Out of memory'] }),
        'The server failed with status 500.',
      ],
      'broken JSON': [json('["Lunch'), UNREADABLE],
      'JSON that is no list': [json('null'), UNREADABLE],
      'a list of something other than text': [json('[{}]'), UNREADABLE],
    };
    for (const [title, [handler, message]] of Object.entries(FAILURES)) {
      it(`reports ${title}, and loads the room on a retry`, async () => {
        await answer('general', handler, { times: 1 });
        await open();
        expect(await alert()).to.equal(message);
        await retry().click();
        await shows(GENERAL[0]);
      });
    }

    it('gets exactly one request for each retry, even after several failures', async () => {
      let requests = 0;
      await answer('general', (route) => route.fulfill({ status: 500 + ++requests }));
      await open();
      for (let attempt = 1; attempt <= 5; attempt++) {
        await shows(`status ${500 + attempt}`);
        await retry().click();
      }
      await shows('status 506');
      expect(requests).to.equal(6);
    });
  });

  describe('a missing room', () => {
    it("is recognised from the development server's HTML fallback, and offers no retry", async () => {
      await open('#cellar');
      expect(await alert()).to.equal('There is no room named cellar.');
      expect(await retry().count()).to.equal(0);
    });

    it('is recognised from a 404 with a JSON body', async () => {
      await answer('cellar', (route) => route.fulfill({ status: 404, json: { error: 'No' } }));
      await open('#cellar');
      expect(await alert()).to.equal('There is no room named cellar.');
    });
  });

  describe('the name of a room', () => {
    it('is decoded from the URL', async () => {
      await open('#café');
      expect(await page.getByRole('heading').textContent()).to.equal('café');
      await shows('Un café.');
    });

    for (const name of ['%E0', '100%', 'a b', 'general.json?', '../rooms/general', '__proto__']) {
      it(`is shown unchanged in the error for a missing room: ${name}`, async () => {
        await open(`#${name}`);
        expect(await alert()).to.equal(`There is no room named ${name}.`);
      });
    }
  });

  describe('writing a message', () => {
    it('clears a restored draft when it is sent', async () => {
      await returnToDraft('A draft');
      expect(await input().inputValue()).to.equal('A draft');
      await input().press('Enter');
      await page.getByRole('listitem').getByText('A draft').waitFor();
      expect(await input().inputValue()).to.equal('');
    });

    it('sends no blank message', async () => {
      await open();
      for (const text of ['', '   ', 'Hello']) {
        await input().fill(text);
        await input().press('Enter');
      }
      await shows('Hello');
      expect(await messages()).to.deep.equal([...GENERAL, 'Hello']);
    });

    it('keeps the caret in place while the middle of a draft is edited', async () => {
      await returnToDraft('ad');
      await input().press('End');
      await input().press('ArrowLeft');
      await page.keyboard.type('bc');
      expect(await input().inputValue()).to.equal('abcd');
    });

    it('says that a room has no messages', async () => {
      await open('#empty');
      await shows('No messages yet.');
    });
  });

  describe('with a keyboard or a screen reader', () => {
    it("names the room in the page's title and in the navigation", async () => {
      await open('#kitchen');
      await shows('Lunch is at noon.');
      expect(await page.title()).to.equal('kitchen – Rooms');
      expect(await page.locator('[aria-current=page]').allTextContents()).to.deep.equal([
        'Kitchen',
      ]);
    });

    it('adds a sent message to a live region, and leaves the focus in the field', async () => {
      await open();
      await input().fill('Hello');
      await page.keyboard.press('Enter');
      await page.getByRole('log').getByText('Hello').waitFor();
      expect(await focused()).to.equal('INPUT');
    });

    it('moves the focus to the heading when the retry button disappears', async () => {
      await answer('general', (route) => route.abort(), { times: 1 });
      await open();
      await retry().press('Enter');
      await shows(GENERAL[0]);
      expect(await focused()).to.equal('H1');
    });

    it('passes axe-core while loading, after a failure and in a room', async () => {
      const violations = () =>
        page.evaluate(`${axe.source}; axe.run().then((run) => run.violations.map(({ id }) => id))`);
      const held = await hold('general');
      await open();
      await shows('Loading…');
      expect(await violations()).to.deep.equal([]);
      await held[0].abort();
      await alert();
      expect(await violations()).to.deep.equal([]);
      await follow('Kitchen');
      await shows('Lunch is at noon.');
      expect(await violations()).to.deep.equal([]);
    });
  });
});
