import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { loadConfig } from '../../src/node/index.ts';
import { folderWith } from '../support/files.js';
import { Box, rejects } from '../support/helpers.js';

const fileWith = (content) => join(folderWith({ 'app.json': content }), 'app.json');
const load = (content) => loadConfig(createResolver(), fileWith(content), { types: { Box } });
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('loadConfig', () => {
  const CLEAN =
    '{\n  "values": { "café": "Žemaitė 🏰 // kept" },\n  "services": { "x": { "class": "Box", "args": [{ "$ref": "café" }] } }\n}';
  const saved = {
    clean: CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16LE': utf16(`\ufeff${CLEAN}`),
    'UTF-16BE': utf16(`\ufeff${CLEAN}`).swap16(),
    'UTF-16LE without a mark': utf16(CLEAN),
    'UTF-16BE without a mark': utf16(CLEAN).swap16(),
    CRLF: `${CLEAN}\n\n`.replaceAll('\n', '\r\n'),
    'comments and CR': `// é\n${CLEAN.replace('\n', ' /* "values": 1, */\n')} // end`.replaceAll(
      '\n',
      '\r',
    ),
    'trailing commas': CLEAN.replace('}] } }', '},], }, },'),
  };
  for (const [form, content] of Object.entries(saved)) {
    it(`reads a file saved with ${form}`, async () => {
      expect((await load(content)).resolve('x').args).to.deep.equal(['Žemaitė 🏰 // kept']);
    });
  }

  const broken = {
    'Latin-1': [
      Buffer.from('{\n "values": { "café": 1 } }', 'latin1'),
      '2:18: these bytes are not valid UTF-8',
    ],
    'a cut-off character': [Buffer.from('{} // é').subarray(0, -1), '1:7: these bytes'],
    'half a surrogate pair': [
      utf16('\ufeff{\r\n"\ud800x": 1}'),
      '2:2: these bytes are not valid UTF-16LE',
    ],
    'UTF-32': [Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), '1:1: this is UTF-32'],
    'nothing in it': ['', '1:1: this is not JSON: value expected at the end'],
    'a missing comma': [
      '{\n "values": {}\n "services": {} }',
      `3:2: this is not JSON: comma expected at '"services"'`,
    ],
    'curly quotes': ['{ “values”: {} }', '1:3: this is not JSON: invalid symbol'],
    'text after the end': ['{} {}', '1:4: this is not JSON: end of file expected'],
    'a duplicate key': [
      '{ "values": {\n "a": 1,\n "\\u0061": 2 } }',
      "3:2: 'a' is given twice (first on line 2)",
    ],
    'a misspelt key': [
      '{ "services": { "x": {\r\n\t"clas": "Box" } } }',
      "2:2: $.services.x.clas: 'clas' is not a key here. Did you mean 'class'?",
    ],
    'a fault in an array': [
      '{ "services": { "x": { "class": "Box", "tags": ["a",\n  2] } } }',
      '2:3: $.services.x.tags[1]',
    ],
    'a missing key': [
      '{ "services": { "x": { "class": "Box", "calls": [\n{}] } } }',
      '2:1: $.services.x.calls[0].method',
    ],
    'an array at the top': ['\n[]', '2:1: $: expected an object'],
    'a number that would be rounded': [
      '{ "values": { "id": 12345678901234567890 } }',
      '1:21: this number is too large',
    ],
    'a number that overflows': ['{ "values": { "n": 1e999 } }', '1:20: this number is too large'],
    'deep nesting': ['['.repeat(1_000_000), '1:101: it nests more than 100 levels'],
    'too many values': [`[${'0,'.repeat(1_000_001)}]`, 'more than 1000000 values'],
    'too many bytes': [' '.repeat(17 * 2 ** 20), 'larger than 16 MiB'],
  };
  for (const [form, [content, message]] of Object.entries(broken)) {
    it(`reports the position and the cause of the error for a file with ${form}`, () =>
      rejects(load(content), 'ERR_CONFIG', { message: ['app.json:', message] }));
  }

  it('treats __proto__ as an ordinary key', async () => {
    const value = (await load('{ "values": { "a": { "__proto__": { "polluted": 1 } } } }')).resolve(
      'a',
    );
    expect([Object.keys(value), value.polluted]).to.deep.equal([['__proto__'], undefined]);
  });

  it('lets later files override earlier ones, and registers nothing if any file fails', async () => {
    const [first, second, bad] = [
      '{"values":{"a":1,"b":1}}',
      '{"values":{"b":2}}',
      '{"value":{}}',
    ].map(fileWith);
    const app = createResolver();
    await rejects(loadConfig(app, [first, bad]), 'ERR_CONFIG', { message: bad });
    await rejects(loadConfig(app, [first, `${first}.no`]), 'ERR_LOAD', {
      message: 'does not exist',
    });
    await rejects(loadConfig(app, folderWith()), 'ERR_LOAD', { message: 'not a file' });
    for (const nothing of [undefined, '', [1]])
      await rejects(loadConfig(app, nothing), 'ERR_INVALID_ARGUMENT');
    expect(app.names()).to.deep.equal([]);
    expect(await loadConfig(app, [first, pathToFileURL(second)])).to.equal(app);
    expect([app.resolve('a'), app.resolve('b')]).to.deep.equal([1, 2]);
  });
});
