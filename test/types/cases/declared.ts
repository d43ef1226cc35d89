import { createResolver, type Resolver, type ServicesOf } from 'fluent-di';
import { Car, Diesel, type Engine, exactly, Holder, type Services } from './fixtures.js';

const app = createResolver<Services>();

// Order does not matter, and a chain may be split over statements.
app.register('car').as(Car).withConstructor().param().ref('engine').param().ref('year');
app.register('engine').as(Diesel).withProperties().func('tune').param().val(1);
app.register('year').asFunction(async () => 1976);
app
  .register('text')
  .as(Holder<string>)
  .withConstructor()
  .param()
  .val('a');
app.register('settings').fromScope();
app.replace('engine').asAlias('engine');
app.merge('settings', { port: 1 });
exactly<Engine>()(app.register('engine').as(Diesel).resolve('engine'));
exactly<Services>()({} as ServicesOf<typeof app>);

// @ts-expect-error a name that is not declared
app.register('other');
// @ts-expect-error a class that contradicts the map
app.register('engine').as(Car);
// @ts-expect-error a value that contradicts the map
app.register('year').instance('1976');
// @ts-expect-error a function that contradicts the map
app.register('year').asFunction(async () => '1976');
// @ts-expect-error an alias that contradicts the map
app.register('year').asAlias('engine');
// @ts-expect-error a type argument that contradicts the map
app.register('text').as(Holder<number>);
// @ts-expect-error fromScope that contradicts the map
app.register('year').fromScope<string>();
// @ts-expect-error a replacement that contradicts the map
app.replace('year').instance('1976');
// @ts-expect-error a key that the object lacks
app.merge('settings', { prot: 1 });
// @ts-expect-error a ref of the wrong type
app.register('car').as(Car).withConstructor().param().ref('year');
// @ts-expect-error a name that is not declared
app.tryResolve('other');

const child = app.create<{ user: string }>();
exactly<string>()(child.register('user').instance('u').resolve('user'));
exactly<Car>()(child.resolve('car'));
// @ts-expect-error a child of a declared map accepts no new names either
child.register('other');

function engines(resolver: Resolver<Services>) {
  resolver.register('engine').as(Diesel);
  // @ts-expect-error a module is checked against the map as well
  resolver.register('engine').as(Car);
}
exactly<Car>()(app.use(engines).resolve('car'));
exactly<Engine>()(app.use((resolver) => resolver.register('engine').as(Diesel)).resolve('engine'));

// A resolver with more names is assignable to one with fewer.
export const fewer: Resolver<{ year: number }> = app;
export const any: Resolver = child.register('car').as(Car).withConstructor();
// @ts-expect-error a resolver with fewer names is not assignable to one with more
export const more: Resolver<Services> = fewer;
