import { readdirSync, readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { parseParameters } from '../../src/signature/parse.ts';
import { functionsIn } from '../support/acorn-parameters.js';
import { fuzz } from '../support/helpers.js';

const misread = (functions) =>
  functions
    .filter(({ source, parameters }) => !isDeepStrictEqual(parseParameters(source), parameters))
    .map(({ source }) => source.slice(0, 200));

function functionsOfFile(file) {
  const code = readFileSync(file, 'utf8');
  try {
    return functionsIn(code);
  } catch {
    return functionsIn(code, 'script');
  }
}

describe('parameter reading against acorn', () => {
  const folders = [
    'fastify/lib',
    'express/lib',
    'mocha/lib',
    'hono/dist/utils',
    'fast-check/lib',
    'ajv/dist',
  ];
  for (const folder of [...folders, 'di4js/lib', 'magic-string/dist', '@dagrejs/dagre/dist']) {
    it(`agrees on every function and class in ${folder}`, () => {
      const functions = readdirSync(`node_modules/${folder}`, { recursive: true })
        .filter((file) => /\.[cm]?js$/.test(file))
        .flatMap((file) => functionsOfFile(`node_modules/${folder}/${file}`));
      expect(functions.length).to.be.above(50);
      expect(misread(functions)).to.deep.equal([]);
    });
  }

  it('agrees on generated functions and classes', () => {
    const join = (...parts) =>
      fc
        .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
        .map((texts) => texts.join(''));
    const gap = fc.constantFrom('', ' ', '\n', '/* ) , { */', '// } (\n', '\t');
    const word = fc.constantFrom('a', 'of', 'get', 'async', '$', 'é', '\\u0078', 'constructor');
    const atom = fc.constantFrom(
      ...['1', '.5', 'x / y / z', '/[)}/]/g', '/\\//', "'\\\\'", '"\\")"', "'{'", '`)`', 'x++ / 2'],
      ...[
        'this?.constructor',
        'x.class',
        'x.function',
        'constructor(q)',
        'new.target',
        'x ? .1 : 2',
      ],
    );
    let serial = 0;
    const name = word.map((text) => `${text}${serial++}`);
    const { fn } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 3, depthIdentifier: 'nesting' },
        atom,
        join('(', tie('expression'), ',', gap, tie('expression'), ')'),
        join('`${', tie('expression'), '},${', tie('expression'), '}`'),
        join('{k:[', tie('expression'), ']}'),
        tie('fn'),
      ),
      fallback: fc.oneof(fc.constant(''), join(gap, '= ', tie('expression'))),
      key: fc.oneof(
        join(name, tie('fallback')),
        join(fc.oneof(word, fc.constantFrom("'a,b'", '[k]', '7')), ':', name, tie('fallback')),
      ),
      parameter: join(
        gap,
        fc.oneof(name, name, join('{', tie('key'), ',', tie('key'), '}'), join('[', name, ']')),
        tie('fallback'),
      ),
      list: fc
        .tuple(fc.array(tie('parameter'), { maxLength: 3 }), fc.constantFrom('', '...rest'))
        .map(([list, rest]) => `(${[...list, rest].join(',')})`),
      member: fc.oneof(
        join('f = ', tie('expression'), ';'),
        join('static {(', tie('expression'), ')}'),
        join(
          fc.constantFrom(
            'm',
            'static constructor',
            'static async *constructor',
            '["constructor"]',
          ),
          tie('list'),
          '{}',
        ),
      ),
      fn: fc.oneof(
        join(fc.constantFrom('function', 'function f', 'async function*'), gap, tie('list'), '{}'),
        join(fc.constantFrom('', 'async'), tie('list'), '=>{}'),
        join(name, '=>0'),
        join(
          fc.constantFrom('class{', 'class A extends B{', 'class extends class{constructor(z){}}{'),
          tie('member'),
          gap,
          fc.oneof(
            fc.constant(''),
            join(fc.constantFrom('constructor', '"constructor"'), gap, tie('list'), '{}'),
          ),
          tie('member'),
          '}',
        ),
      ),
    }));
    fc.assert(
      fc.property(fn, (source) => {
        expect(misread(functionsIn(`function outer() { (${source}); }`))).to.deep.equal([]);
      }),
      fuzz(1000),
    );
  });
});
