// When a list is repaired, each item goes to the parameter that matches its declared type.

import { expect } from 'chai';
import { HEAD, wired } from './project.js';

// The inherited members of Logger and Bus cannot be read, so wire cannot prove that they do not fit
// a Db.
const WORLD = `import { EventEmitter } from 'node:events';
import { type UnitOfWork, unitOfWork } from 'fluent-di/http';
${HEAD.replace('createResolver()', 'createResolver<any>()')}class Db { db = 1 }
class FakeDb { db = 2 }
class Clock { clock = 1 }
class Bus extends EventEmitter {}
class LocalBus extends Bus {}
interface Logger extends EventEmitter { info(): void }
type Settings = Record<string, string>;
const LOG = token<Logger>('log');
const AUDIT = token<Logger>('audit');
const SETTINGS = token<Settings>('settings');
app.register(Db).register(FakeDb).register(Clock).register(Bus).register(LocalBus).register('host').instance('a');
app.register(LOG).instance({}).register(AUDIT).instance({}).register(SETTINGS).instance({});
`;

function outcome(parameters, list) {
  const source = `${WORLD}class It { constructor(${parameters}) {} }\napp.register(It, ${list});\n`;
  const { text, questions } = wired({ 'app.ts': source });
  return { list: /register\(It, (.*)\);/.exec(text)[1], questions };
}

describe('wire, repairing a list with an item whose declared type matches a parameter', () => {
  for (const [parameters, before, list] of [
    ['db: Db, logger: Logger, clock: Clock', '[LOG]', '[Db, LOG, Clock]'],
    ['db: Db, bus: Bus', '[LocalBus]', '[Db, LocalBus]'],
    ['settings: Settings, host, db: Db', '[Db]', "[SETTINGS, 'host', Db]"],
    ['db: () => Db, logger: () => Logger', '[lazy(AUDIT)]', '[lazy(Db), lazy(AUDIT)]'],
    ['a: Logger, db: Db, b: Logger', '[AUDIT, LOG]', '[AUDIT, Db, LOG]'],
    ['bus: Bus, logger: Logger, db: Db', '[LOG, LocalBus]', '[LocalBus, LOG, Db]'],
    ['logger: Logger, size: number, db: Db', '[value(3), LOG]', '[LOG, value(3), Db]'],
    ['settings: Settings, all: Logger[]', '[tagged(LOG)]', '[SETTINGS, tagged(LOG)]'],
    ['run: UnitOfWork<[Db, Logger]>', '[unitOfWork(LOG)]', '[unitOfWork(Db, LOG)]'],
  ]) {
    it(`gives the item to that parameter: ${before} for (${parameters})`, () =>
      expect(outcome(parameters, before)).to.deep.equal({ list, questions: [] }));
  }

  for (const [reason, parameters, before] of [
    ['two parameters have its type', 'a: Logger, db: Db, b: Logger', '[LOG]'],
    ['it has the members of another type too', 'main: Db, spare: FakeDb', '[FakeDb]'],
    ['another item would lose its place', 'logger: Logger, db: Db, clock: Clock', '[LOG, AUDIT]'],
    ['the type is a primitive', "mode: 'a' | 'b', name: string", "[value('a')]"],
  ]) {
    it(`asks which parameter the item is for if ${reason}`, () => {
      const { list, questions } = outcome(parameters, before);
      expect(list).to.equal(before);
      expect(questions.join()).to.include('it is unclear whether');
    });
  }

  for (const [parameters, before, list] of [
    ['spy: any, db: Db, clock: Clock', '[Db, FakeDb]', '[Db, FakeDb, Clock]'],
    ['like: { db: number }, clock: Clock, db: Db', '[Db, Clock]', '[Db, Clock, Db]'],
  ]) {
    it(`keeps the order of items that visibly fit: ${before} for (${parameters})`, () =>
      expect(outcome(parameters, before)).to.deep.equal({ list, questions: [] }));
  }

  it('leaves the item in place if the list is not broken', () =>
    expect(outcome('spy: any, db: Db', '[Db, FakeDb]')).to.deep.equal({
      list: '[Db, FakeDb]',
      questions: [],
    }));

  it('completes the list around the one of two pino Logger tokens that the user wrote @slow', () => {
    const names = [...'ABCDEFGHI'];
    const parameters = names.map((name) => `${name.toLowerCase()}: ${name}`);
    const run = (list) => {
      const source = `import { type Logger, pino } from 'pino';\n${HEAD}
        const LOG = token<Logger>('log'), AUDIT = token<Logger>('audit');
        app.register(LOG).instance(pino()).register(AUDIT).instance(pino());
        ${names.map((name) => `class ${name} { only${name} = 1 } app.register(${name});`).join('\n')}
        class It { constructor(${parameters.toSpliced(4, 0, 'logger: Logger')}) {} }
        app.register(It${list});`;
      return wired({ 'app.ts': source }, {}, ['pino']);
    };
    expect(run('').questions.join()).to.include('could take LOG, AUDIT');
    expect(run(', [LOG]').text).to.include('register(It, [A, B, C, D, LOG, E, F, G, H, I])');
  });
});
