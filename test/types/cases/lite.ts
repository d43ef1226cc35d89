// Features that the lite resolver lacks must not compile.

import { createResolver } from 'fluent-di/lite';

class Db {
  constructor(readonly options: object) {}
}
const app = createResolver().register(Db);

// @ts-expect-error it has no options
createResolver({ autowired: true });
// @ts-expect-error no decorators
app.decorate(Db, (db: Db) => db);
// @ts-expect-error no start hooks
app.onStart(() => {});
// @ts-expect-error no timeouts
app.disposeAsync({ timeout: 1 });
// @ts-expect-error arguments go in order
app.withConstructor().param(0);
// @ts-expect-error lazy references go in lists
app.withConstructor().param().refLazy(Db);
// @ts-expect-error no method calls
app.withProperties().func('x');
// @ts-expect-error no $services
app.register(Db, ['$services']);
// @ts-expect-error no $consumer
app.resolve('$consumer');
// @ts-expect-error a child of a lite resolver has no invoke() either
app.create().invoke(() => {});
