// Applications on which the command's page could mislead.

const app = (body) => `import { createResolver, lazy } from 'fluent-di';
  import { setTimeout as sleep } from 'node:timers/promises';
  const app = createResolver();
  const add = (name, needs = [], make = () => ({})) => app.register(name).asFunction(make, needs);
  ${body}
  export default app;`;

export const FAILING = app(`
  add('db', [], async () => { await sleep(20); throw new Error('connection refused'); }).asSingleton();
  add('web', ['db']).eager();`);

/** Four problems and six warnings, of which the warnings are registered first. */
export const FAULTY = app(`
  for (let n = 0; n < 6; n++) add('doubt' + n, [], (unfilled) => unfilled);
  add('mailer', ['smtp']);
  add('backup', ['bucket', lazy('mailer')]);
  add('hen', ['egg']);
  add('egg', ['hen']);
  add('session').asScoped();
  add('cache', ['session']).asSingleton();`);

/** 57 services, of which `api` needs 36, and 3 of those directly. */
export const LAYERED = app(`
  add('api', ['controller0', 'controller1', 'controller2']).asScoped();
  for (let n = 0; n < 3; n++) add('controller' + n, [0, 1, 2].map((k) => 'service' + (n * 3 + k))).asScoped();
  for (let n = 0; n < 9; n++) add('service' + n, ['repository' + n * 2, 'repository' + (n * 2 + 1)]).asSingleton();
  for (let n = 0; n < 18; n++) add('repository' + n, ['table' + (n % 6)]).asSingleton();
  for (let n = 0; n < 6; n++) add('table' + n).asSingleton();
  for (let n = 0; n < 20; n++) add('job' + n, ['service' + (n % 9)]);`);

/** One slow service among 400, and a transient that four of them build at once. */
export const SLOW = app(`
  add('client', [], () => sleep(100));
  for (let n = 0; n < 400; n++)
    add('s' + n, n < 4 ? ['client'] : [], () => (n === 200 ? sleep(150) : n)).eager();`);

export const HUGE = app(`
  app.register('logger').instance(console).register('s0').instance(0);
  for (let n = 1; n < 1999; n++) add('s' + n, ['logger', 's' + (n >> 1)]);`);
