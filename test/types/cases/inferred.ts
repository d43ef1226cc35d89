import { createResolver, type DependencyResolver, type Resolver, type ServicesOf } from 'fluent-di';
import { Car, Diesel, Engine, exactly, Flexible, Holder } from './fixtures.js';

const base = createResolver()
  .register('engine')
  .as(Diesel)
  .asSingleton()
  .register('year')
  .instance(1976);
const car = base.register('car').as(Car);
const diesel = base.register('other').as(Diesel);
const holding = <T>() =>
  base
    .register('holder')
    .as(Holder<T>)
    .withConstructor()
    .param();

// Each registration adds its name and type to the map.
exactly<Car>()(car.resolve('car'));
exactly<number>()(car.resolve('year'));
exactly<Promise<Car>>()(car.resolveAsync('car'));
exactly<Car | undefined>()(car.tryResolve('car'));
exactly<unknown>()(car.tryResolve('anything'));
exactly<Car[]>()(car.resolveAll('car'));
exactly<unknown[]>()(car.resolveTagged('tag'));
exactly<Promise<Car[]>>()(car.resolveTaggedAsync<Car>('tag'));
exactly<{ engine: Diesel; year: number; car: Car }>()({} as ServicesOf<typeof car>);
// @ts-expect-error an unknown name
car.resolve('cra');
// @ts-expect-error a name that is not registered yet
base.resolveAsync('car');

// Constructor arguments, by order and by index.
car.withConstructor().param().ref('engine').param().val(1976).resolve('car');
car.withConstructor().param(1).ref('year').param().ref('engine');
car.withConstructor().param(0).ref('engine').param().val(1976);
car.withConstructor().param('year').val('unchecked').param().val('and so is the next');
// @ts-expect-error an unknown name
car.withConstructor().param().ref('engin');
// @ts-expect-error a ref of the wrong type
car.withConstructor().param().ref('year');
// @ts-expect-error a val of the wrong type
car.withConstructor().param().ref('engine').param().val('1976');
// @ts-expect-error a ref of the wrong type, by index
car.withConstructor().param(1).ref('engine');
// @ts-expect-error a val of the wrong type, by index
car.withConstructor().param(1).val('1976');
// @ts-expect-error the name must be known even where the type is not
car.withConstructor().param('engine').ref('engin');
// @ts-expect-error one param too many
car.withConstructor().param().ref('engine').param().val(1976).param();
// @ts-expect-error an index past the end
car.withConstructor().param(2);

// Optional and rest parameters.
const flexible = base.register('flexible').as(Flexible).withConstructor().param().val('a');
flexible.param().val(undefined).param().val(true).param().val(false);
// @ts-expect-error the optional parameter's type
flexible.param().val('b');
// @ts-expect-error the rest parameter's type
flexible.param(5).val(1);

// Properties and methods.
diesel
  .withProperties()
  .prop('hp')
  .val(42)
  .func('tune')
  .param()
  .ref('year')
  .param()
  .val('x')
  .func('start')
  .prop('hp')
  .ref('year');
car.withProperties().prop('radio').val({ volume: 1 });
// @ts-expect-error a property that the class lacks
diesel.withProperties().prop('horsepower');
// @ts-expect-error a property's type
diesel.withProperties().prop('hp').val('42');
// @ts-expect-error a property's type, by ref
diesel.withProperties().prop('hp').ref('engine');
// @ts-expect-error func() takes a method, and hp is a property
diesel.withProperties().func('hp');
// @ts-expect-error a method argument's type
diesel.withProperties().func('tune').param().val('x');
// @ts-expect-error a method argument's type, by index and ref
diesel.withProperties().func('tune').param(1).ref('year');
// @ts-expect-error one method argument too many
diesel.withProperties().func('start').param();

// Hooks and factories.
diesel
  .onInit('start')
  .onDispose('close')
  .onDispose(false)
  .onPause((engine, resolver) => engine.tune(resolver.resolve('year')));
base.register('value').instance(new Diesel()).onDispose('close').tag('t');
diesel.setFactory(() => new Diesel());
// @ts-expect-error no such method
diesel.onInit('strat');
// @ts-expect-error the method needs arguments
diesel.onResume('tune');
// @ts-expect-error only disposal can be switched off
diesel.onInit(false);
// @ts-expect-error a factory of something else
diesel.setFactory(() => 1);

// Only valid next steps are offered.
diesel.eager().asSingleton().tag('a', Symbol()).autowired().withProperties();
// @ts-expect-error as() before register()
createResolver().as(Car);
// @ts-expect-error a lifetime before as()
base.register('x').asSingleton();
// @ts-expect-error an unfinished registration
base.register('x').register('y');
// @ts-expect-error param() before withConstructor()
car.param();
// @ts-expect-error val() before param()
car.withConstructor().val(1);
// @ts-expect-error an unfilled slot
car.withConstructor().param().param();
// @ts-expect-error prop() before withProperties()
car.withConstructor().prop('radio');
// @ts-expect-error param() after the section was closed
car.withConstructor().asSingleton().param();
// @ts-expect-error a value has no constructor
base.withConstructor();
// @ts-expect-error an eager service cannot be scoped
car.eager().asScoped();
// @ts-expect-error a scoped service cannot be eager
car.asScoped().tag('t').eager();

// Abstract and generic classes, symbols.
exactly<Holder<string>>()(holding<string>().val('a').resolve('holder'));
exactly<Holder<unknown>>()(base.register('any').as(Holder).resolve('any'));
// @ts-expect-error an abstract class
base.register('abstract').as(Engine);
// @ts-expect-error the type argument
holding<string>().val(1);
const KEY = Symbol();
const OTHER = Symbol();
const keyed = base.register(KEY).as(Diesel);
exactly<Diesel>()(keyed.register('car').as(Car).withConstructor().param().ref(KEY).resolve(KEY));
// @ts-expect-error another symbol
keyed.resolve(OTHER);

// Functions, aliases and fromScope.
const made = base.register('db').asFunction(async (year: number) => ({ year }));
exactly<{ year: number }>()(made.withParameters().param().ref('year').resolve('db'));
exactly<PromiseLike<1>>()(
  base
    .register('x')
    .asFunction(() => ({}) as PromiseLike<1>)
    .resolve('x'),
);
base.register('untyped').asFunction((year) => year + 1);
// @ts-expect-error a function's parameter
made.withParameters().param().ref('engine');
exactly<Diesel>()(base.register('motor').asAlias('engine').resolve('motor'));
// @ts-expect-error an alias of an unknown name
base.register('motor').asAlias('engin');
// @ts-expect-error an alias has no lifetime
base.register('motor').asAlias('engine').asSingleton();
const scoped = base.register('request').fromScope<{ url: string }>();
exactly<{ url: string }>()(scoped.resolve('request'));
scoped.create().register('request').instance({ url: '/' });
// @ts-expect-error a child must keep to the type
scoped.create().register('request').instance(1);

// Other references.
holding<Engine | undefined>().refOptional('engine');
holding<Engine | undefined>().refOptional('unregistered');
holding<() => Engine>().refLazy('engine');
holding<readonly Engine[]>().refTagged('engines');
holding<DependencyResolver>().ref('$resolver');
holding<Resolver<{ year: number }>>().ref('$resolver');
exactly<number>()(base.resolve('$resolver').resolve('year'));
// @ts-expect-error the parameter does not take undefined
holding<Engine>().refOptional('engine');
// @ts-expect-error an optional ref of the wrong type
holding<string | undefined>().refOptional('engine');
// @ts-expect-error the parameter is no function
holding<Engine>().refLazy('engine');
// @ts-expect-error a lazy ref of the wrong type
holding<() => string>().refLazy('engine');
// @ts-expect-error the parameter is no array
holding<Engine>().refTagged('engines');
// @ts-expect-error the parameter is no resolver
holding<string>().ref('$resolver');
type Parts = {
  engines: Engine[];
  deep: { year: number; later: () => Engine; maybe?: string | undefined };
  all: Car[];
};
holding<Parts>().compose(({ ref, refLazy, refOptional, refTagged }) => ({
  engines: [ref('engine'), new Diesel()],
  deep: { year: ref('year'), later: refLazy('engine'), maybe: refOptional('unregistered') },
  all: refTagged('cars'),
}));
// @ts-expect-error a marker of the wrong type
holding<{ year: number }>().compose(({ ref }) => ({ year: ref('engine') }));
// @ts-expect-error an unknown name
holding<{ year: number }>().compose(({ ref }) => ({ year: ref('yaer') }));
// @ts-expect-error a missing key
holding<{ year: number }>().compose(() => ({}));

// replace, merge, use, build and children.
class Turbo extends Diesel {
  boost = 1;
}
exactly<Turbo>()(base.replace('engine').as(Turbo).resolve('engine'));
exactly<number>()(base.replace('year').instance(2000).resolve('year'));
// @ts-expect-error a replacement must fit what was wired before
base.replace('engine').as(Car);
const merged = base.merge('settings', { host: 'a' }).merge('settings', { host: 'b', port: 1 });
exactly<string>()(merged.resolve('settings').host);
exactly<number>()(merged.resolve('settings').port);
// @ts-expect-error a key changes its type
merged.merge('settings', { port: '1' });
const cars = (resolver: Resolver<{ engine: Engine }>) =>
  resolver.register('car').as(Car).withConstructor().param().ref('engine');
exactly<Car>()(base.use(cars).resolve('car'));
exactly<number>()(base.use(cars).resolve('year'));
exactly<Diesel>()(base.use(cars).resolve('engine'));
exactly<string>()(base.use((resolver) => resolver.register('name').instance('n')).resolve('name'));
exactly<number>()(base.use(() => {}).resolve('year'));
exactly<number>()(base.use(() => 1));
// @ts-expect-error the module needs a name that is not there
createResolver().use(cars);
exactly<Car>()(car.build('car', 1));
exactly<Car>()(base.register('Car').instance(Car).build('Car'));
// @ts-expect-error an unknown name
car.build('cra');
exactly<Car>()(car.create().resolve('car'));
exactly<string>()(car.create<{ user: string }>().resolve('user'));
exactly<string>()(car.create().register('user').instance('u').resolve('user'));
// @ts-expect-error the parent does not know a child's names
car.resolve('user');

// A name that is not a literal is not added to the map, and the other names keep their types.
declare const dynamic: string;
exactly<number>()(base.register(dynamic).instance('x').resolve('year'));

// Calls and interceptors.
exactly<string>()(base.invoke((year: number) => `${year}`));
exactly<Promise<number>>()(base.invokeAsync(['year', async (year: number) => year]));
exactly<boolean>()(base.partial((year: number) => year > 0)());
base
  .intercept('engine', (_, next) => Object.assign(next(), { hp: 1 }))
  .intercept((_, next) => next());
// @ts-expect-error an interceptor that returns something else
base.intercept('engine', () => 1);
// @ts-expect-error an unknown option
createResolver({ autowire: true });
