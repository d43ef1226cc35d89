import { expect } from 'chai';
import { explain } from '../../src/tools/cli/explain.ts';

const withCode = (error, code) => Object.assign(error, { code });

describe('explain(), which formats an error for the command', () => {
  it('lists the inner errors of an AggregateError that has no message', () => {
    const inner = ['::1', '127.0.0.1'].map((host) => new Error(`connect ECONNREFUSED ${host}`));
    expect(explain(withCode(new AggregateError(inner), 'ECONNREFUSED')).split('\n')).to.deep.equal([
      'AggregateError (ECONNREFUSED)',
      '  - connect ECONNREFUSED ::1',
      '  - connect ECONNREFUSED 127.0.0.1',
    ]);
  });

  it('follows nested causes, and the inner errors of a cause', () => {
    const cause = new AggregateError([new Error('one\ntwo', { cause: 7 })], 'no replica');
    expect(explain(new TypeError('fetch failed', { cause })).split('\n')).to.deep.equal([
      'fetch failed',
      '  caused by: no replica',
      '    - one',
      '        two',
      '      caused by: 7',
    ]);
  });

  it('shows each error of a cycle of causes once', () => {
    const first = new Error('hen');
    first.cause = new Error('egg', { cause: first });
    expect(explain(first)).to.equal('hen\n  caused by: egg');
  });

  it("does not repeat a cause that the message quotes, but still shows that cause's own cause", () => {
    const cause = new Error('fetch failed', { cause: new Error('refused') });
    expect(explain(new Error('geoip: fetch failed', { cause }))).to.equal(
      'geoip: fetch failed\n  caused by: refused',
    );
  });

  it('shows a cause whose text matches only part of a word in the outer message', () => {
    expect(explain(new Error('shard 10', { cause: new Error('shard 1') }))).to.equal(
      'shard 10\n  caused by: shard 1',
    );
  });

  it('counts the inner errors that it leaves out, and still shows the cause', () => {
    const inner = Array.from({ length: 500 }, (_, n) => new Error(`shard ${n}`));
    const lines = explain(new AggregateError(inner, 'down', { cause: 'dns' })).split('\n');
    expect(lines.slice(-3)).to.deep.equal(['  - shard 19', '  and 480 more', "  caused by: 'dns'"]);
  });

  it('stops following causes when a getter creates a new cause on every read', () => {
    const endless = (n) => ({
      message: `try ${n}.`,
      get cause() {
        return endless(n + 1);
      },
    });
    expect(explain(endless(0))).to.match(/caused by: …$/);
  });

  const guarded = new Proxy({}, { get: () => expect.fail() });
  const cases = [
    ['an error with only a code', withCode(new Error(''), 'EPIPE'), 'Error (EPIPE)'],
    ['an error with nothing', new RangeError(' '), 'RangeError'],
    ['a plain object', { status: 503, config: { key: 1 } }, '{ status: 503, config: [Object] }'],
    ['an object that refuses every read', guarded, '{}'],
    ['undefined', undefined, 'undefined'],
    ['a string of two lines', 'a\nb', "'a\n    b'"],
    ['Windows line ends', new Error('a\r\nb\r\n'), 'a\n    b'],
    ['other control characters', new Error('a\rb\u001b[2J'), 'a\\u000db\\u001b[2J'],
  ];
  for (const [title, error, text] of cases)
    it(`describes ${title}`, () => expect(explain(error)).to.equal(text));
});
