// A class that --add registers for one parameter must not change the item of another.

import { expect } from 'chai';
import { HEAD, wired } from './project.js';

const WORLD = `${HEAD.replace('createResolver()', 'createResolver<any>()')}class Cat { cat = 1 }
class Dog { dog = 1 }
class Repo<T> { rows: T[] = [] }
class CatRepo extends Repo<Cat> {}
class Db { db = 1 }
interface Mailer { mailer: number }
class Smtp implements Mailer { mailer = 1 }
class Ses implements Mailer { mailer = 2 }
`;

function outcome(parameters, registrations, options = { add: true }) {
  const source = `${WORLD}class It { constructor(${parameters}) {} }\n${registrations}\napp.register(It);\n`;
  const { text, questions } = wired({ 'app.ts': source }, options);
  return { list: /register\(It, (\[.*?\])\)/.exec(text)?.[1], questions };
}

describe('a class that --add registers for another parameter', () => {
  const cases = {
    'does not replace a subclass of a generic class': [
      'cats: Repo<Cat>, dogs: Repo<Dog>',
      'app.register(CatRepo);',
      '[CatRepo, Repo]',
    ],
    'does not replace that subclass in a getter or an optional parameter': [
      'dogs: Repo<Dog>, later: () => Repo<Cat>, cats?: Repo<Cat>',
      'app.register(CatRepo);',
      '[Repo, lazy(CatRepo), optional(CatRepo)]',
    ],
    'does not replace an instance': [
      'cats: Repo<Cat>, dogs: Repo<Dog>',
      "app.register('pets').instance(new CatRepo());",
      "['pets', Repo]",
    ],
    'does not replace the wrapper that needs it': [
      'db: Db',
      'class Cached extends Db { constructor(inner: Db) { super(); } } app.register(Cached);',
      '[Cached]',
    ],
    'is no rival of the registered class that implements an interface': [
      'mailer: Mailer, ses: Ses',
      'app.register(Smtp);',
      '[Smtp, Ses]',
    ],
    "is no rival of a string with the parameter's name": [
      'replica: Db, main: Db',
      "app.register('replica').instance(JSON.parse(''));",
      "['replica', Db]",
    ],
    'fills a parameter that nothing else fits': ['mailer: Mailer, ses: Ses', '', '[Ses, Ses]'],
  };
  for (const [title, [parameters, registrations, list]] of Object.entries(cases)) {
    it(title, () =>
      expect(outcome(parameters, registrations)).to.deep.equal({ list, questions: [] }),
    );
  }
});

describe('wire, with a generic class that is registered without type arguments', () => {
  const cases = {
    'beside a subclass that states them': ['app.register(Repo).register(CatRepo);', 'CatRepo'],
    'beside an instance of such a subclass': [
      "app.register(Repo).register('pets').instance(new CatRepo());",
      "'pets'",
    ],
    'beside a name for the class with them': [
      "app.register(Repo).register('pets').as(Repo<Cat>);",
      "'pets'",
    ],
  };
  for (const [title, [registrations, rival]] of Object.entries(cases)) {
    it(`asks which service to use ${title}`, () => {
      const { questions } = outcome('cats: Repo<Cat>', registrations, {});
      expect(questions.join()).to.include(`could take Repo, ${rival}.`);
    });
  }

  it('asks which service to use if --add registers both the class and its subclass', () => {
    const { questions } = outcome('cats: Repo<Cat>, same: CatRepo', '');
    expect(questions.join()).to.include('could take Repo, CatRepo.');
  });

  it('uses the class for type arguments that no subclass declares', () => {
    const { list } = outcome('dogs: Repo<Dog>', 'app.register(Repo).register(CatRepo);', {});
    expect(list).to.equal('[Repo]');
  });

  it('prefers the class to a subclass once the registration has type arguments', () => {
    const { list } = outcome('cats: Repo<Cat>', 'app.register(Repo<Cat>).register(CatRepo);', {});
    expect(list).to.equal('[Repo]');
  });
});
