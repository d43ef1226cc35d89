// Lends jsdom's globals to React.

import { setTimeout as sleep } from 'node:timers/promises';
import { JSDOM } from 'jsdom';

/** Makes a global `window` and `document`, and returns react-dom/client. */
export async function openDom(options) {
  const { window } = new JSDOM('<body></body>', options);
  Object.assign(globalThis, { window, document: window.document });
  // React looks at it as it loads, and Node 20 has none.
  const lacksNavigator = !globalThis.navigator;
  if (lacksNavigator) globalThis.navigator = window.navigator;
  const client = await import('react-dom/client');
  if (lacksNavigator) delete globalThis.navigator;
  return client;
}

export async function closeDom() {
  // React's last tasks still read `window`.
  for (let turn = 0; turn < 10; turn++) await sleep(2);
  delete globalThis.window;
  delete globalThis.document;
}
