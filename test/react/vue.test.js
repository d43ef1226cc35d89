import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { projectWith } from '../support/files.js';
import { filesOf } from '../support/manual.js';

describe("the manual's recipe for Vue", () => {
  it('gives each mount its own service, and disposes that after the last hook that uses it', () => {
    const main = `import { JSDOM } from 'jsdom';
      import { createResolver } from 'fluent-di/lite';
      const { window } = new JSDOM();
      for (const name of ['window', 'document', 'Element', 'SVGElement']) globalThis[name] = window[name];
      const { createApp, h, onUnmounted, ref } = await import('vue');
      const { provideScope, RESOLVER, useService } = await import('./scopes.js');
      let carts = 0;
      class Cart {
        #id = ++carts;
        say(text) { console.log(text, this.#id); }
        dispose() { this.say('disposed'); }
      }
      const Total = { setup() {
        const cart = ref(useService(Cart));
        onUnmounted(() => cart.value.say('unmounted'));
        return () => h('p');
      } };
      const Shop = { setup() { provideScope(); return () => h(Total); } };
      const key = ref(0);
      const root = createApp(() => h(Shop, { key: key.value }));
      root.provide(RESOLVER, createResolver().register(Cart).asScoped()).mount(document.body);
      key.value++;
      await new Promise(setImmediate);
      root.unmount();`;
    const cwd = projectWith({ ...filesOf('docs/how-to/react.md'), 'main.js': main }, [
      'vue',
      'jsdom',
    ]);
    expect(`${execFileSync(process.execPath, ['main.js'], { cwd })}`).to.equal(
      'unmounted 1\ndisposed 1\nunmounted 2\ndisposed 2\n',
    );
  });
});
