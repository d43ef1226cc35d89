import { createResolver } from 'fluent-di';
import Controller, {
  Mailer,
  makeFarewell,
  makeGreeting,
  Repository,
  type Settings,
  Users,
} from './services.js';

const toKebab = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const app = createResolver({ autowired: true })
  .setNameTransformer(toKebab)
  .register('data-source')
  .instance('main')
  .register('logger')
  .instance('log')
  .register('app-settings')
  .instance({ host: 'example.test' })
  .register('users')
  .as(Users)
  .register('controller')
  .as(Controller)
  .register('archive')
  .as(Repository)
  .withConstructor()
  .param('pageSize')
  .val(5)
  .register('mailer')
  .as(Mailer)
  .withProperties()
  .func('send')
  .param('recipient')
  .val('team')
  .param('subject')
  .val('hi')
  .register('greeting')
  .asFunction(makeGreeting)
  .register('farewell')
  .asFunction(makeFarewell)
  .register('url')
  .asFunction((appSettings: Settings, scheme = 'https') => `${scheme}://${appSettings.host}`);

const manual = createResolver({ strict: false })
  .register('dataSource')
  .instance('x')
  .register('r')
  .as(Repository);

console.log(
  JSON.stringify([
    app.resolve('controller').users.describe(),
    app.resolve('archive').describe(),
    app.resolve('mailer').sent,
    app.invoke((greeting: string, farewell: string, url: string) => [greeting, farewell, url]),
    app.invoke(['missing', (unregistered = 'default') => unregistered]),
    manual.resolve('r').describe(),
  ]),
);
