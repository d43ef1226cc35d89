import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { projectWith } from '../support/files.js';

/**
 * Wires `app.*` in a new project, and checks that a second run changes nothing. Returns the text
 * and the questions.
 */
export function wired(files, options, packages) {
  const folder = projectWith(files, packages);
  const paths = Object.keys(files)
    .filter((file) => /(^|\/)app\d?\./.test(file))
    .map((file) => join(folder, file));
  const { notes } = wire(paths, options);
  const texts = paths.map((path) => readFileSync(path, 'utf8'));
  expect(wire(paths, options).changed, texts[0]).to.equal(0);
  const questions = notes
    .filter(({ kind }) => kind === 'question')
    .map(({ text }) => text.replace(/^\S*\//, ''));
  return { folder, text: texts[0], texts, questions };
}

export const HEAD = `import { createResolver, lazy, optional, tagged, token, value } from 'fluent-di';
const app = createResolver();
`;

/** The compiler options for wired applications. An unused import is an error. */
export const STRICT_OPTIONS = {
  strict: true,
  noEmit: true,
  module: 'nodenext',
  target: 'es2022',
  types: [],
  skipLibCheck: true,
  noUnusedLocals: true,
};
