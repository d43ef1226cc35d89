import { expect } from 'chai';
import { HEAD, wired } from './project.js';

const CLASSES = `abstract class Mailer { abstract send(): void }
abstract class Settings { abstract url: string }
abstract class Base { greet() {} }
class Smtp extends Mailer { send() {} }
`;

const questionsAbout = (line) => wired({ 'app.ts': HEAD + CLASSES + line }).questions.join('\n');

describe('wire, given an abstract class', () => {
  for (const line of [
    'app.register(Mailer);',
    'app.register(Mailer).asSingleton();',
    'app.replace(Settings);',
  ]) {
    it(`asks which class to build for ${line}`, () =>
      expect(questionsAbout(line)).to.include('abstract members'));
  }

  for (const line of [
    'app.register(Mailer).as(Smtp);',
    'app.register(Mailer).fromScope();',
    'app.register(Mailer).instance(new Smtp());',
    "app.register(Settings).withProperties().prop('url').val('memory:');",
    'app.register(Base);',
    'app.register(Mailer); app.as(Smtp);',
    'const step = app.register(Mailer); step.as(Smtp);',
    'const step = app.register(Mailer); if (Date.now()) step.as(Smtp); else step.fromScope();',
  ]) {
    it(`accepts ${line}`, () => expect(questionsAbout(line)).to.equal(''));
  }
});
