import di, { createResolver, token } from 'fluent-di';
import { fetchScope, honoScope, koaScope, scopeOf, waitUntil } from 'fluent-di/http';
import { warnings } from 'fluent-di/inspect';
import { runApp, shutdown } from 'fluent-di/node';
import { fork } from 'fluent-di/testing';
import { Car, Diesel, exactly, type Services } from './fixtures.js';

const app = createResolver<Services>();

app
  .register(Diesel)
  .onStart('start')
  .register('year')
  .instance(1)
  .onStart((year) => year + 1);
await app.start({ timeout: 1 });
await app.disposeAsync({ timeout: 1 });
await shutdown(app, { timeout: 1 });
await runApp(di, { signals: ['SIGTERM'], timeout: 1 });
exactly<string>()(
  warnings(app)
    .map(({ message }) => message)
    .join(),
);
// @ts-expect-error a service with a start hook cannot be scoped
app.register(Diesel).onStart('start').asScoped();
// @ts-expect-error a timeout is a number
app.start({ timeout: '1' });

const handler = fetchScope(app, (request: { method: string }, env: number) => {
  waitUntil(Promise.resolve(env));
  return scopeOf<typeof app>(request).resolve('car');
});
exactly<Promise<Car>>()(handler({ method: 'GET' }, 1));
honoScope(app, { setup: (scope) => exactly<Car>()(scope.resolve('car')) });
koaScope(app, { setup: (scope) => exactly<Car>()(scope.resolve('car')) });
exactly<Car>()(scopeOf({}).resolve(Car));
// @ts-expect-error a scope knows its parent's names
scopeOf<typeof app>({}).resolve('cra');

const copy = fork(app)
  .mock('settings', { port: 1 })
  .mock(Car, { year: 1 })
  .mock(token<number>('n'), 1);
exactly<Car>()(copy.resolve('car'));
exactly<number>()(fork(createResolver().register('n').instance(1)).mock('n', 2).resolve('n'));
fork(di).mock('anything', { at: 'all' }).mock(Car, { year: 1 });
// @ts-expect-error an unknown name
copy.mock('setings', {});
// @ts-expect-error a member of another type
copy.mock('settings', { port: '1' });
// @ts-expect-error a member that the class lacks
copy.mock(Car, { yaer: 1 });
// @ts-expect-error a fork of a declared map is declared too
copy.register('other');
