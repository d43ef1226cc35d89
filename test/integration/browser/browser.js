import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { expect } from 'chai';
import { chromium } from 'playwright-core';
import puppeteer from 'puppeteer-core';

const TYPES = {
  '.js': 'text/javascript',
  '.html': 'text/html; charset=utf-8',
  '.svg': 'image/svg+xml',
};

function pathOf(...names) {
  const found = process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);
  if (!found) throw new Error(`No ${names[0]} on PATH. On Debian: apt-get install ${names[0]}`);
  return found;
}

const chromiumOptions = () => ({
  executablePath: pathOf('chromium', 'chromium-browser', 'google-chrome'),
  args: ['--disable-quic', '--disable-background-networking'],
});

export const launch = () => chromium.launch(chromiumOptions());

/**
 * Launched through Puppeteer, because Playwright can only drive its own patched build of Firefox.
 */
export const BROWSERS = {
  Chromium() {
    const { executablePath, args } = chromiumOptions();
    return puppeteer.launch({ executablePath, args: [...args, '--no-sandbox'] });
  },
  Firefox: () =>
    puppeteer.launch({
      browser: 'firefox',
      executablePath: pathOf('firefox-esr', 'firefox'),
      // Puppeteer turns off Firefox's telemetry and updates. With DNS disabled, no other request
      // leaves the machine either.
      extraPrefsFirefox: { 'network.dns.disabled': true },
    }),
};

/** Gives each test of the suite a new page, through `use`, and fails the test if the page throws. */
export function withNewPages(launchBrowser, use) {
  let browser;
  let page;
  let errors;
  before(async () => {
    browser = await launchBrowser();
  });
  after(() => browser?.close());
  beforeEach(async () => {
    errors = [];
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(`${error}`));
    use(page);
  });
  afterEach(async () => {
    await page.close();
    expect(errors).to.deep.equal([]);
  });
}

/**
 * Serves `files`, and the project's dist/ and node_modules/, on loopback, and opens the first file.
 * Calls `use` with the page and a list of the page's console messages and errors.
 */
export async function visit(browser, files, use, headers = {}) {
  const server = createServer(({ url }, response) => {
    const path = new URL(url, 'http://localhost').pathname.slice(1);
    const onDisk = /^(dist|test\/integration\/node_modules)\//.test(path) && existsSync(path);
    const body = files[path] ?? (onDisk ? readFileSync(path) : undefined);
    response
      .writeHead(body ? 200 : 204, {
        'content-type': TYPES[extname(path)] ?? 'text/plain',
        ...headers,
      })
      .end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const page = await browser.newPage();
  const log = [];
  page
    .on('console', (message) => log.push(message.text()))
    .on('pageerror', (error) => log.push(`${error}`));
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/${Object.keys(files)[0]}`, {
      waitUntil: 'networkidle',
    });
    return await use(page, log);
  } finally {
    await page.close();
    server.closeAllConnections();
    server.close();
  }
}
