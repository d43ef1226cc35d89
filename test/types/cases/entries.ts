import di, { createResolver } from 'fluent-di';
import { type Config, configure } from 'fluent-di/config';
import { type Graph, graph, type Problem, profile, toDot, validate } from 'fluent-di/inspect';
import {
  currentScope,
  exposeModules,
  loadConfig,
  loadDirectory,
  registerModule,
  requestScope,
  runInScope,
} from 'fluent-di/node';
import { vite } from 'fluent-di/plugin';
import { Car, exactly, type Services } from './fixtures.js';

const app = createResolver<Services>();
const config: Config = { services: { car: { class: 'Car', args: [{ $ref: 'engine' }, 1976] } } };

exactly<Car>()(configure(app, config, { types: { Car } }).resolve('car'));
exactly<Car>()((await loadConfig(app, ['a.json'])).resolve('car'));
exactly<Car>()((await loadDirectory(app, 'services', { lifetime: 'scoped' })).resolve('car'));
exactly<Car>()(await runInScope(app, (scope) => scope.resolve('car')));
exactly<Car | undefined>()(currentScope<typeof app>()?.resolve('car'));
exactly<Problem[]>()(validate(registerModule(di, 'car', Car)));
exactly<Graph>()(graph(app, 'car'));
exactly<string>()(toDot(graph(di)));
exactly<(string | symbol)[]>()((await profile(app)).criticalPath);
exactly<number[]>()((await profile(app)).services.map(({ own }) => own));
exposeModules(app, 'services')();
requestScope(app, { setup: (scope, request) => scope.register('year').instance(request.year) });
await runInScope(di, (scope) => scope.register('anything').as(Car).param());
vite({ include: ['src/**', /x/] });

// @ts-expect-error a misspelt key
configure(app, { service: {} });
// @ts-expect-error the argument is not a resolver
validate({});
// @ts-expect-error no such lifetime
loadDirectory(app, 'services', { lifetime: 'forever' });
// @ts-expect-error a scope knows its parent's types
runInScope(app, (scope) => scope.resolve('cra'));
