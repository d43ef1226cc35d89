// Real React in jsdom, on its own scheduler, with a record of every service's life.

import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import {
  Component,
  Fragment,
  createElement as h,
  StrictMode,
  use,
  useEffect,
  useLayoutEffect,
} from 'react';
import { renderToPipeableStream } from 'react-dom/server';
import * as source from '../../src/react/index.ts';
import { until } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';
import { closeDom, openDom } from './dom.js';

export class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    const { error } = this.state;
    if (!error) return this.props.children;
    const retry = () => this.setState({ error: undefined });
    return h('button', { type: 'button', onClick: retry }, `failed: ${error.message}`);
  }
}

class Stage {
  /** What went against the rules. Each test ends with none. */
  faults = [];
  built = [];
  closed = [];
  reported = [];
  /** The label of each build that has begun, whether or not it has ended. */
  begun = [];
  /** How often one label may be built. A test that needs more than one build says so. */
  mostBuilds = 1;
  caught = [];
  element = document.createElement('div');

  constructor(createResolver, isStrict, client) {
    this.client = client;
    this.createResolver = createResolver;
    this.wrapper = isStrict ? StrictMode : Fragment;
    this.app = createResolver()
      .register('db')
      .asFunction(() => this.make('db'))
      .asSingleton()
      .register('id')
      .fromScope()
      .register('chat')
      .asFunction((id, db) => this.make(`chat ${id}`, db), ['id', 'db'])
      .asScoped();
  }

  /** A service that notes any use after its disposal, and any disposal under a user or out of order. */
  make(label, ...needs) {
    this.begun.push(label);
    return this.#finish(label, needs);
  }

  /** The same, for a service that is ready when the promise is. */
  async load(label, promise, ...needs) {
    this.begun.push(label);
    await promise;
    return this.#finish(label, needs);
  }

  buildsOf = (label) => this.begun.filter((each) => each === label).length;

  #finish(label, needs) {
    const service = {
      label,
      users: 0,
      isClosed: false,
      use: (when) => service.isClosed && this.faults.push(`${label} was closed ${when}`),
      dispose: () => {
        service.use('twice');
        if (service.users) this.faults.push(`${label} was closed under a component`);
        for (const need of needs) need.use(`before ${label}`);
        service.isClosed = true;
        this.closed.push(label);
      },
    };
    this.built.push(service);
    return service;
  }

  labels = () => this.built.map(({ label }) => label);
  open = () => this.built.filter(({ isClosed }) => !isClosed).map(({ label }) => label);

  /** What is not hidden. */
  get text() {
    const copy = this.element.cloneNode(true);
    for (const hidden of copy.querySelectorAll('[style*="none"], [hidden], script, template'))
      hidden.remove();
    return copy.textContent;
  }

  tree(children, props, binding = source) {
    const settings = {
      resolver: this.app,
      onError: (error) => this.reported.push(error),
      ...props,
    };
    return h(this.wrapper, null, h(binding.ResolverProvider, settings, children));
  }

  get options() {
    return {
      onCaughtError: (error) => this.caught.push(error),
      onUncaughtError: (error) => this.faults.push(`uncaught: ${error.message}`),
      onRecoverableError: (error) => this.faults.push(`recovered: ${error.cause ?? error}`),
    };
  }

  renderBare(tree) {
    this.root ??= this.client.createRoot(this.element, this.options);
    this.root.render(tree);
  }

  render(children, props) {
    this.renderBare(this.tree(children, props));
  }

  async shows(text) {
    await until(() => this.text === text);
    expect(this.text).to.equal(text);
  }

  async hasOpen(...labels) {
    await until(() => String(this.open()) === String(labels));
    expect(this.open()).to.deep.equal(labels);
  }

  async end() {
    this.root?.unmount();
    await this.app.disposeAsync();
    expect({ faults: this.faults, open: this.open() }).to.deep.equal({ faults: [], open: [] });
    for (const label of new Set(this.begun))
      expect(this.buildsOf(label), `builds of ${label}`).to.be.at.most(this.mostBuilds);
  }
}

function useEffects(service) {
  function effect() {
    service.use('in an effect');
    service.users++;
    return () => {
      service.use('in a clean-up');
      service.users--;
    };
  }
  useLayoutEffect(effect, [service]);
  useEffect(effect, [service]);
}

/** Shows a service's label, and uses it in both kinds of effect. */
export function Uses({ name = 'chat', binding = source }) {
  const service = binding.useService(name);
  service.use('in a render');
  useEffects(service);
  return h('p', null, `[${service.label}]`);
}

export const Waits = ({ promise }) => use(promise);

/** Takes longer than one of React's time slices. */
export function Slow() {
  for (const end = performance.now() + 8; performance.now() < end; );
  return null;
}

export const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/** The HTML of a tree that is rendered on a server. */
export function stream(tree, when = 'onShellReady') {
  const out = new PassThrough();
  const { pipe } = renderToPipeableStream(tree, { [when]: () => pipe(out) });
  return text(out);
}

/** Declares `tests` for each resolver, with and without StrictMode. They get the stage of the running test. */
export function onEachStage(title, tests) {
  let isFirst = true;
  for (const [name, createResolver] of Object.entries(RESOLVERS)) {
    for (const isStrict of [true, false]) {
      describe(`${title}, with ${name}${isStrict ? ', in StrictMode' : ''}${isFirst ? '' : ' @slow'}`, () => {
        const { error } = console;
        let stage;
        let client;
        before(async () => {
          client = await openDom({ runScripts: 'dangerously' });
        });
        after(closeDom);
        const wrap = (test) => async () => {
          stage = new Stage(createResolver, isStrict, client);
          console.error = (...args) => stage.faults.push(`warned: ${args.join(' ')}`);
          try {
            await test(stage);
            await stage.end();
          } finally {
            console.error = error;
          }
        };
        tests((text, test) => it(text, wrap(test)));
      });
      isFirst = false;
    }
  }
}
