// The samples of docs/how-to/react-recipes.md as a project, and a record of what they build and dispose.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { projectWith } from '../support/files.js';
import { gate } from '../support/helpers.js';
import { filesOf } from '../support/manual.js';

export const PAGE = 'docs/how-to/react-recipes.md';
export const SAMPLES = filesOf(PAGE);
export const PACKAGES = [
  ...['react', 'react-dom', 'react-router', 'express', 'vitest', '@testing-library/react'],
  ...['@types/react', '@types/react-dom', '@types/express', '@types/node'],
];

/** A project that holds the samples as JavaScript. */
export function compiledProject() {
  const options = { loader: 'tsx', jsx: 'automatic', target: 'es2022' };
  const files = Object.entries(SAMPLES).map(([file, code]) => [
    file.replace(/\.tsx?$/, '.js'),
    transformSync(code, options).code,
  ]);
  return projectWith(Object.fromEntries(files), PACKAGES);
}

export const importFrom = (project, file) => import(pathToFileURL(join(project, file)));

/** The page's application, with an Api that the test answers. */
export class Watched {
  /** One for each build of a Chat: `{ room, signal, open, fail }`. */
  loads = [];
  /** The room of each Chat that was disposed. */
  left = [];
  /** For each child of the application, how often it was told to dispose. */
  disposals = [];

  constructor({ createApp, Api, Chat }) {
    this.app = createApp();
    this.app.resolve(Api).messages = (room, signal) => this.#load(room, signal);
    const { left } = this;
    Chat.prototype.dispose = function () {
      left.push(this.room);
    };
    const create = this.app.create.bind(this.app);
    this.app.create = (options) => this.#counted(create(options));
  }

  get built() {
    return this.loads.map(({ room }) => room);
  }

  #load(room, signal) {
    const load = Object.assign(gate(), { room, signal });
    signal.addEventListener('abort', () => load.fail(signal.reason));
    this.loads.push(load);
    return load.promise;
  }

  #counted(scope) {
    const index = this.disposals.push(0) - 1;
    const dispose = scope.disposeAsync.bind(scope);
    scope.disposeAsync = () => {
      this.disposals[index]++;
      return dispose();
    };
    return scope;
  }
}
