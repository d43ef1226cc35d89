import { expect } from 'chai';
import fastify from 'fastify';
import fastify46 from 'fastify-4.6';
import fastify47 from 'fastify-4.7';
import { fastifyScope, scopeOf } from '../../../src/http/index.ts';
import { createResolver } from '../../../src/index.ts';
import { gate, rejects, tick } from '../../support/helpers.js';

describe("fastifyScope and Fastify's private lists of hooks", () => {
  const app = createResolver().register('visit').asFunction(Object, []).asScoped();
  const install = async (server) => void (await server.register(fastifyScope(app)));

  it('keeps the scope open for an async onResponse hook on Fastify 4.7', async () => {
    const server = fastify47();
    await install(server);
    const late = gate();
    server.addHook('onResponse', async (request) => {
      await tick().then(tick).then(tick);
      late.open(Promise.resolve().then(() => scopeOf(request).resolve('visit')));
    });
    await server.get('/', async () => 'done').inject('/');
    expect(await late.promise).to.deep.equal({});
  });

  for (const [version, make] of [
    ['4.6.0', fastify46],
    ['6.0.0', () => Object.defineProperty(fastify(), 'version', { value: '6.0.0' })],
  ]) {
    it(`refuses Fastify ${version} when it is registered, and names requestScope`, async () => {
      await rejects(install(make()), 'ERR_INVALID_ARGUMENT', { message: `Fastify ${version}` });
      await rejects(install(make()), 'ERR_INVALID_ARGUMENT', { message: 'requestScope(app)' });
    });
  }

  it("fails a request if its route's hook lists are not arrays", async () => {
    const server = fastify().addHook('onRequest', async (request) => {
      const key = Object.getOwnPropertySymbols(request).find(
        ({ description }) => description === 'fastify.context',
      );
      request[key] = { ...request[key], onRequest: new Set() };
    });
    await install(server);
    const reply = await server.get('/', async () => 'done').inject('/');
    expect(reply.json().message).to.include('private lists of hooks');
  });
});
