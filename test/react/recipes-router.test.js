import { expect } from 'chai';
import { useService } from 'fluent-di/react';
import { Fragment, createElement as h, StrictMode, useEffect } from 'react';
import { createMemoryRouter, Navigate, redirect } from 'react-router';
import { until } from '../support/helpers.js';
import { closeDom, openDom } from './dom.js';
import { compiledProject, importFrom, Watched } from './recipes.js';

const FAILED = 'The page could not be loaded.';

for (const [mode, wrapper] of Object.entries({ with: StrictMode, without: Fragment })) {
  describe(`the React Router recipe, ${mode} StrictMode`, () => {
    let services;
    let createRoutes;
    let createRoot;
    let RouterProvider;
    before(async () => {
      ({ createRoot } = await openDom({ url: 'http://localhost' }));
      ({ RouterProvider } = await import('react-router/dom'));
      const project = compiledProject();
      services = await importFrom(project, 'services.js');
      ({ createRoutes } = await importFrom(project, 'routes.js'));
    });
    after(closeDom);

    let watched;
    let router;
    let root;
    let element;
    afterEach(async () => {
      root.unmount();
      router.dispose();
      await watched.app.disposeAsync();
    });

    /** `change` may alter the list of pages before the router is made. */
    function start(path, change) {
      watched = new Watched(services);
      const routes = createRoutes(watched.app);
      change?.(routes[0].children[0].children);
      router = createMemoryRouter(routes, { initialEntries: [path] });
      element = document.createElement('div');
      root = createRoot(element);
      root.render(h(wrapper, null, h(RouterProvider, { router })));
    }

    async function eventually(read, expected) {
      await until(() => String(read()) === String(expected));
      expect(read()).to.deep.equal(expected);
    }
    const shows = (text) => eventually(() => element.textContent, text);
    const hasBuilt = (...rooms) => eventually(() => watched.built, rooms);
    const hasLeft = (...rooms) => eventually(() => watched.left, rooms);
    const hasDisposed = (...counts) => eventually(() => watched.disposals, counts);

    async function loadOf(room) {
      await until(() => watched.built.at(-1) === room);
      expect(watched.built.at(-1)).to.equal(room);
      return watched.loads.at(-1);
    }
    async function arrive(room) {
      (await loadOf(room)).open([`in ${room}`]);
      await shows(`in ${room}`);
    }
    function startIn(room, change) {
      start(`/rooms/${room}`, change);
      return arrive(room);
    }
    async function goHome() {
      router.navigate('/');
      await shows('Pick a room.');
    }
    const roomIn = (pages) => pages.find(({ path }) => path === '/rooms/:id');

    it('builds one Chat for the loader and the component, and disposes it on leaving', async () => {
      await startIn('a');
      await hasDisposed(0);
      await goHome();
      await hasLeft('a');
      await hasBuilt('a');
      await hasDisposed(1);
    });

    it('keeps the old scope until the room with the new param is shown', async () => {
      await startIn('a');
      router.navigate('/rooms/b');
      await loadOf('b');
      await hasDisposed(0, 0);
      await arrive('b');
      await hasLeft('a');
      await hasBuilt('a', 'b');
      await hasDisposed(1, 0);
    });

    it('builds a new Chat on the way back', async () => {
      await startIn('a');
      await goHome();
      await hasLeft('a');
      router.navigate(-1);
      await hasBuilt('a', 'a');
      await arrive('a');
      await hasDisposed(1, 0);
    });

    it('keeps the scope through a revalidation and a new query', async () => {
      await startIn('a');
      await router.revalidate();
      await router.navigate('/rooms/a?sort=new');
      await goHome();
      await hasLeft('a');
      await hasBuilt('a');
      await hasDisposed(1);
    });

    it('disposes the scope of an interrupted navigation, which aborts its load', async () => {
      await startIn('a');
      router.navigate('/rooms/b');
      const { signal } = await loadOf('b');
      router.navigate('/rooms/c');
      await arrive('c');
      await hasDisposed(1, 1, 0);
      expect(signal.aborted).to.equal(true);
      await hasBuilt('a', 'b', 'c');
    });

    it('keeps the shown scope when the user interrupts a navigation to stay', async () => {
      await startIn('a');
      router.navigate('/rooms/b');
      await loadOf('b');
      router.navigate('/rooms/a');
      await hasDisposed(0, 1);
      await shows('in a');
      await hasBuilt('a', 'b');
    });

    it('disposes a scope that a change of the hash interrupted at the next navigation', async () => {
      await startIn('a');
      router.navigate('/rooms/b');
      await loadOf('b');
      await router.navigate('/rooms/a#top');
      await goHome();
      await hasDisposed(1, 1);
    });

    it('builds once when a link is clicked twice', async () => {
      start('/');
      await shows('Pick a room.');
      router.navigate('/rooms/a');
      await loadOf('a');
      router.navigate('/rooms/a');
      await arrive('a');
      await hasBuilt('a');
      await hasDisposed(0);
    });

    it('disposes both scopes when the loader throws, and builds again on a retry', async () => {
      await startIn('a');
      router.navigate('/rooms/b');
      (await loadOf('b')).fail(new Error('Down'));
      await shows(FAILED);
      await hasDisposed(1, 1);
      router.navigate('/rooms/b');
      await hasBuilt('a', 'b', 'b');
      await arrive('b');
      await hasDisposed(1, 1, 0);
    });

    it('disposes the scope when the very first loader throws', async () => {
      start('/rooms/a');
      (await loadOf('a')).fail(new Error('Down'));
      await shows(FAILED);
      await hasDisposed(1);
    });

    it('disposes the scope when the loader redirects to the page that is shown', async () => {
      start('/');
      await shows('Pick a room.');
      router.navigate('/rooms/a');
      (await loadOf('a')).fail(new services.NoSuchRoom());
      await hasDisposed(1);
      expect(router.state.location.pathname).to.equal('/');
    });

    it("disposes a built Chat when another route's loader redirects", async () => {
      start('/rooms/a/admin', (pages) => {
        roomIn(pages).children = [{ path: 'admin', loader: () => redirect('/'), element: null }];
      });
      (await loadOf('a')).open([]);
      await shows('Pick a room.');
      await hasLeft('a');
      await hasDisposed(1);
    });

    it('disposes the scope on the way to an address that no page has', async () => {
      await startIn('a');
      router.navigate('/nowhere');
      await shows('There is no such page.');
      await hasDisposed(1);
    });

    it('spares the scope of a navigation that a page begins as it mounts', async () => {
      start('/old', (pages) => {
        pages.push({ path: '/old', element: h(Navigate, { to: '/rooms/a' }) });
      });
      await arrive('a');
      await hasBuilt('a');
      await hasDisposed(0);
    });

    it("disposes a Chat only after its components' clean-up", async () => {
      const wasDisposed = [];
      function Probe() {
        const chat = useService(services.Chat);
        useEffect(() => () => wasDisposed.push(chat.signal.aborted), [chat]);
        return null;
      }
      await startIn('a', (pages) => {
        const { Component } = roomIn(pages);
        roomIn(pages).Component = () => {
          const { type, key, props } = Component();
          return h(type, { ...props, key }, props.children, h(Probe));
        };
      });
      await goHome();
      await hasLeft('a');
      expect(new Set(wasDisposed)).to.deep.equal(new Set([false]));
    });

    it("disposes a fetcher's scope at the next revalidation", async () => {
      await startIn('a');
      const fetching = router.fetch('preview', '0', '/rooms/b');
      (await loadOf('b')).open([]);
      await fetching;
      router.revalidate();
      await hasLeft('b');
    });

    it('disposes the shown scope with the application', async () => {
      await startIn('a');
      root.unmount();
      await watched.app.disposeAsync();
      expect(watched.left).to.deep.equal(['a']);
    });
  });
}
