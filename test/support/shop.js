// The wiring of an imaginary shop, with about 100 services and a few mistakes.

import { createResolver, lazy, optional, tagged } from 'fluent-di';

const AREAS =
  'user address product category stock price cart order payment invoice shipment review coupon wishlist refund supplier search report message audit'.split(
    ' ',
  );
const USES = {
  cart: ['product', 'price'],
  price: ['coupon'],
  order: ['cart', 'stock', 'payment'],
  invoice: ['order'],
  shipment: ['order', 'address'],
  refund: ['payment'],
  review: ['user'],
  wishlist: ['product'],
  product: ['category'],
  stock: ['supplier'],
};

const app = createResolver();
function service(name, needs, delay = 0) {
  const make = delay ? () => new Promise((done) => setTimeout(done, delay, {})) : () => ({});
  return app.register(name).asFunction(make, needs);
}

app.register('config').instance({}).register('request').fromScope();
service('logger', ['config']).asSingleton();
service('secrets', ['config'], 40).asSingleton();
service('pool', ['secrets', 'logger'], 120).asSingleton();
service('migrations', ['pool'], 60).eager();
service('redis', ['secrets', 'logger'], 30).asSingleton();
service('cache', ['redis']).eager();
service('queue', ['redis'], 25).eager();
service('mailer', ['secrets', 'queue']).asSingleton();
service('gateway', ['secrets'], 70).eager();
service('transaction', ['pool']).asScoped();
service('session', ['request', 'cache']).asScoped();

const EXTRAS = {
  payment: ['gateway'],
  message: ['mailer'],
  product: [optional('cache')],
  order: [lazy('mailer')],
  search: ['indexer'],
};
for (const area of AREAS) {
  const others = (USES[area] ?? []).map((other) => `${other}Service`);
  service(`${area}Repository`, ['transaction']).asScoped();
  service(`${area}Service`, [
    `${area}Repository`,
    'logger',
    ...others,
    ...(EXTRAS[area] ?? []),
  ]).asScoped();
  service(`${area}Validator`, []);
  service(`${area}Controller`, [`${area}Service`, `${area}Validator`, 'session', 'logger']).tag(
    'route',
  );
}
for (const name of ['database', 'queue'])
  service(`${name}Check`, [name === 'queue' ? name : 'pool']).tag('check');
service('health', [tagged('check')]).asSingleton();
service('nightlyReport', ['reportService']).asSingleton();
service('metrics', ['config'], 5).eager();
service('server', ['migrations', 'health', 'metrics', 'logger'], 15).eager();

export default app;
