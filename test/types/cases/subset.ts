// The features that the full and the lite resolver share. types.test.js compiles this file a second
// time, with the import changed to fluent-di/lite.

import {
  createResolver,
  type DeclaredResolver,
  lazy,
  optional,
  type Resolver,
  type ServicesOf,
  tagged,
  token,
  value,
} from 'fluent-di';
import { fetchScope, scopeOf } from 'fluent-di/http';
import { validate } from 'fluent-di/inspect';
import { fork } from 'fluent-di/testing';
import { exactly } from './fixtures.js';

class Db {
  size = 0;
  constructor(readonly url: string) {}
  close(): void {}
}
class Users {
  constructor(
    readonly db: Db,
    readonly later: () => Db,
    readonly all: Db[],
    readonly port?: number,
  ) {}
}
const PORT = token<number>('port');
const ALL = token<Db>('all');

const app = createResolver()
  .register('url')
  .instance('memory:')
  .register('db')
  .as(Db)
  .asSingleton()
  .tag(ALL)
  .onDispose('close')
  .withConstructor()
  .param()
  .ref('url')
  .withProperties()
  .prop('size')
  .val(1)
  .register(Users, ['db', lazy('db'), tagged(ALL), optional(PORT)])
  .asScoped()
  .register('length')
  .asFunction(async (db, more) => db.url.length + more, ['db', value(1)])
  .eager()
  .register('self')
  .asFunction((resolver: Resolver) => resolver.contains('x'), ['$resolver'])
  .register('same')
  .asAlias('db')
  .use((it) => it.register('user').fromScope<{ id: 1 }>());

exactly<Db>()(app.resolve('same'));
exactly<Promise<number>>()(app.resolveAsync('length'));
exactly<number | undefined>()(app.tryResolve(PORT));
exactly<Db[]>()(app.resolveTagged(ALL));
exactly<1>()(app.create().resolve('user').id);
exactly<string>()(({} as ServicesOf<typeof app>).url);
exactly<Db>()(fork(app).mock('url', 'x').resolve('db'));
fetchScope(app, (request: { method: string }) =>
  exactly<Db>()(scopeOf<typeof app>(request).resolve('db')),
);
validate(app);
export const module = (it: DeclaredResolver<{ url: string }>) => it.replace(Db, ['url']);
createResolver<{ url: string }>().use(module).register('url').instance('x');

// @ts-expect-error an unknown name
app.resolve('bd');
// @ts-expect-error an item of the wrong type
app.register(Db, [PORT]);
// @ts-expect-error a missing item
app.register(Users, [Db]);
// @ts-expect-error a value of the wrong type
(app as Resolver).register(PORT).instance('eighty');
// @ts-expect-error an argument of the wrong type
app.register('x').as(Db).withConstructor().param().val(1);
// @ts-expect-error one argument too many
app.register('x').as(Db).withConstructor().param().val('a').param();
// @ts-expect-error no such method
app.register(Db, ['url']).onDispose('end');
// @ts-expect-error an eager service is not scoped
app.register(Db, ['url']).eager().asScoped();
// @ts-expect-error a name that the declared map lacks
createResolver<{ url: string }>().register('other');
