import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect } from 'chai';
import fc from 'fast-check';
import { configure } from '../../src/config/index.ts';
import { createResolver } from '../../src/index.ts';
import { Box, fuzz } from '../support/helpers.js';

/** Returns a class for every name, because the schema cannot check names against `types`. */
const types = new Proxy(
  {},
  { get: () => Box, getOwnPropertyDescriptor: () => ({ configurable: true }) },
);

const FULL = {
  $schema: 'schema.json',
  values: { height: 30, literal: { $ref: 1 } },
  services: {
    tower: {
      class: 'Tower',
      args: [{ $ref: 'height' }, [{ a: { $lazy: 'x' } }]],
      tags: ['t'],
      lifetime: 'scoped',
    },
    sword: { factory: { $ref: 'forge' }, args: { metal: { $value: { $x: 1 } } }, dispose: false },
    castle: {
      class: 'Castle',
      lifetime: 'singleton',
      eager: true,
      args: [{ $new: { class: 'Knight', args: [{ $tagged: 't' }], init: 'wake' } }],
      properties: { gate: { $optional: 'gate' } },
      calls: [{ method: 'setMotto', args: ['Hold fast'] }],
      init: { method: 'open', args: [] },
      pause: 'sleep',
      start: 'listen',
      resume: 'wake',
      dispose: 'close',
    },
    home: { alias: 'castle', tags: [] },
  },
};

const KEYS =
  '$ref $new $value $other $resolver __proto__ class factory alias args tags eager lifetime method init dispose calls other'.split(
    ' ',
  );
const VALUES = [
  null,
  true,
  false,
  0,
  '',
  'text',
  'scoped',
  '__proto__',
  [],
  [1],
  ['text'],
  {},
  { $ref: 'x' },
  { class: 'X' },
  { method: 'm' },
];

const containersIn = (value) =>
  value && typeof value === 'object' ? [value, ...Object.values(value).flatMap(containersIn)] : [];

function loaderAccepts(config) {
  try {
    configure(createResolver(), config, { types });
    return true;
  } catch (error) {
    if (error.code !== 'ERR_CONFIG') throw error;
    // A schema cannot compare the keys of two objects.
    return error.message
      .split('\n')
      .slice(1)
      .every((line) => line.includes('in "values" too'));
  }
}

describe('the JSON Schema @evaluates', () => {
  it('accepts and refuses the same documents as the loader', () => {
    const schemaAccepts = new Ajv({ strictTypes: false, ownProperties: true }).compile(
      JSON.parse(readFileSync('src/config/schema.json', 'utf8')),
    );
    expect([schemaAccepts(FULL), loaderAccepts(FULL)]).to.deep.equal([true, true]);
    const verdicts = { true: 0, false: 0 };
    const edit = fc.tuple(
      fc.nat(),
      fc.oneof(fc.nat(), fc.constantFrom('', ...KEYS)),
      fc.constantFrom(undefined, ...VALUES),
    );
    fc.assert(
      fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
        const draft = structuredClone(FULL);
        for (const [where, which, value] of edits) {
          const containers = containersIn(draft);
          const container = containers[where % containers.length];
          const keys = Object.keys(container);
          const key = typeof which === 'string' ? which : keys[which % keys.length];
          Object.defineProperty(container, key, {
            value: structuredClone(value),
            enumerable: true,
            configurable: true,
          });
        }
        const config = JSON.parse(JSON.stringify(draft));
        const verdict = schemaAccepts(config);
        verdicts[verdict]++;
        expect(loaderAccepts(config), JSON.stringify(config)).to.equal(verdict);
      }),
      fuzz(5000),
    );
    expect(Math.min(verdicts.true, verdicts.false)).to.be.above(500);
  });
});
