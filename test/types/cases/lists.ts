import di, {
  createResolver,
  type DeclaredResolver,
  type IDependencyResolver,
  lazy,
  optional,
  type Resolver,
  type ServicesOf,
  tagged,
  token,
  value,
} from 'fluent-di';
import { Car, Diesel, Engine, exactly, Flexible, Holder, type Services } from './fixtures.js';

const YEAR = token<number>('year');
const TYPES = { Url: token<string>('url'), Engines: token<Engine>('engines') };
const base = createResolver().register('engine').as(Diesel).register('year').instance(1976);

// Count, order and types.
exactly<Car>()(base.register('car').as(Car, ['engine', 'year']).asSingleton().resolve('car'));
base.register(Car, [Engine, YEAR]).replace(Car, [Diesel, value(1976)]);
base
  .register(Flexible, [TYPES.Url])
  .replace(Flexible, [TYPES.Url, optional(YEAR), value(true), value(false)]);
// @ts-expect-error one missing
base.register(Car, [Engine]);
// @ts-expect-error one missing, before a rest
base.register(Flexible, []);
// @ts-expect-error one extra
base.register(Car, [Engine, YEAR, YEAR]);
// @ts-expect-error the wrong order
base.replace(Car, [YEAR, Engine]);
// @ts-expect-error an optional parameter's type
base.register(Flexible, [TYPES.Url, TYPES.Url]);
// @ts-expect-error a rest parameter's type
base.register(Flexible, [TYPES.Url, YEAR, value(true), YEAR]);
// @ts-expect-error an unknown name
base.register(Car, ['engin', 'year']);
// @ts-expect-error a plain symbol that is not registered
base.register(Car, [Engine, Symbol()]);
// @ts-expect-error only a class takes a list
base.register('car', []);

// Items that are not names.
base.register(Holder<{ mode: 'dev' | 'live'; hosts: string[] }>, [
  value({ mode: 'dev', hosts: ['a'] }),
]);
base.register(Holder<Engine>, [value(new Diesel())]);
base.register(Holder<() => Engine>, [lazy('engine')]);
base.register(Holder<Engine | undefined>, [optional('unregistered')]);
base.register(Holder<Engine[]>, [tagged(TYPES.Engines)]).replace(Holder<Car[]>, [tagged('any')]);
base.register(Holder<Resolver<{ year: number }>>, ['$resolver']);
// @ts-expect-error a literal that does not fit
base.register(Holder<{ mode: 'dev' }>, [value({ mode: 'live' })]);
// @ts-expect-error the parameter does not take undefined
base.register(Holder<Engine>, [optional(Engine)]);
// @ts-expect-error a lazy name that is unknown
base.register(Holder<() => Engine>, [lazy('engin')]);
// @ts-expect-error a tag of something else
base.register(Holder<Car[]>, [tagged(TYPES.Engines)]);

// Functions.
const made = base.register('hp').asFunction(
  async (engine, later, all) => {
    exactly<Diesel>()(engine);
    exactly<() => number>()(later);
    exactly<Engine[]>()(all);
    return engine.hp;
  },
  ['engine', lazy(YEAR), tagged(TYPES.Engines)],
);
exactly<number>()(made.resolve('hp'));
exactly<string>()(
  base
    .register('text')
    .asFunction(['year', (year: number) => `${year}`])
    .resolve('text'),
);
base
  .register('x')
  .asFunction((resolver) => exactly<IDependencyResolver>()(resolver), ['$resolver']);
// @ts-expect-error a parameter that the list leaves out
base.register('x').asFunction((a, b) => [a, b], [YEAR]);
// @ts-expect-error an item that the function does not take
base.register('x').asFunction(() => 1, [YEAR]);
// @ts-expect-error asFunction() does not take a class
base.register('x').asFunction(Diesel, []);

// A class's own list.
class Listed {
  static inject = [Engine, 'year'] as const;
  static wrong = ['year', Engine] as const;
  constructor(
    readonly engine: Engine,
    readonly year: number,
  ) {}
}
base.register('listed').as(Listed, Listed.inject);
// @ts-expect-error the wrong order
base.register('listed').as(Listed, Listed.wrong);

// Classes and tokens are names in any order, and stay out of the map.
const app = createResolver();
app.register(Car, [Engine, YEAR]);
app.register(Engine).as(Diesel).tag(TYPES.Engines, 'plain').register(YEAR).instance(1976);
app
  .register(Diesel)
  .asSingleton()
  .withProperties()
  .prop('hp')
  .ref(YEAR)
  .register(TYPES.Url)
  .fromScope();
app.register('car').as(Car).withConstructor().param().ref(Engine).param().ref(YEAR);
app
  .register(Holder<Engine[]>)
  .withConstructor()
  .param()
  .refTagged(TYPES.Engines);
app
  .register(Holder<[() => Car]>)
  .withConstructor()
  .param()
  .compose(({ refLazy }) => [refLazy(Car)]);
app
  .register(Engine)
  .asAlias(Diesel)
  .intercept(Engine, (_, next) => next());
exactly<Engine>()(app.resolve(Engine));
exactly<Promise<string>>()(app.resolveAsync(TYPES.Url));
exactly<Car | undefined>()(app.tryResolve(Car));
exactly<Car>()(app.build(Car));
exactly<Engine[]>()(app.resolveTagged(TYPES.Engines));
exactly<Car>()(app.invoke(Car));
exactly<boolean>()(app.contains(Car));
const both = base.register(Car).register(YEAR).instance(1);
exactly<{ engine: Diesel; year: number }>()({} as ServicesOf<typeof both>);
class Connection {
  private constructor(readonly url: string) {}
  static open = async (url: string) => new Connection(url);
}
exactly<Connection>()(
  app.register(Connection).asFunction(Connection.open, [TYPES.Url]).resolve(Connection),
);
// @ts-expect-error an abstract class cannot build itself
app.register(Engine).asSingleton();
// @ts-expect-error an abstract class cannot be registered with a list either
app.register(Engine, []);
// @ts-expect-error an implementation of something else
app.register(Engine).as(Car, [Engine, YEAR]);
// @ts-expect-error a value of another type
app.register(YEAR).instance('1976');
// @ts-expect-error a ref of another type
app.register(Car).withConstructor().param().ref(YEAR);
// @ts-expect-error a tag of another type
app.register(Car).tag(TYPES.Engines);
// @ts-expect-error a tag of another type, on a value
app.register('x').instance(1).tag(TYPES.Engines);
const cars = app.register(Holder<Car[]>).withConstructor();
// @ts-expect-error tagged services of another type
cars.param().refTagged(TYPES.Engines);

// $services and $consumer.
class Cradled {
  constructor(readonly services: { engine: Engine; year: number }) {}
}
base.register(Cradled, ['$services']).register(Holder<string | undefined>, ['$consumer']);
base.register('x').asFunction(({ year }) => exactly<number>()(year), ['$services']);
exactly<Diesel>()(base.services.engine);
// @ts-expect-error a key that the map lacks
app.register(Cradled, ['$services']);
// @ts-expect-error $consumer may be undefined
base.register(Holder<string>, ['$consumer']);
// @ts-expect-error the view is read-only
base.services.year = 1;

// Decoration.
base.decorate('year', (year) => year + 1).decorate(Car, async (car) => car);
base.decorate(Car, (car, year) => new Car(car.engine, year), [YEAR]);
// @ts-expect-error an unknown name
base.decorate('yaer', (year) => year);
// @ts-expect-error a result of another type
base.decorate('year', (year) => `${year}`);
// @ts-expect-error a result of another type, with a list
base.decorate('year', (year) => `${year}`, []);
// @ts-expect-error an inner service of another type
base.decorate('year', (_inner: string) => 1, []);
// @ts-expect-error a dependency that the list leaves out
base.decorate('year', (year: number, more: number) => year + more, []);

// Declared maps.
function engines(resolver: DeclaredResolver<Services>) {
  resolver.register('car').as(Car, ['engine', 'year']).register(Cradled, ['$services']);
  resolver.register(YEAR).asAlias('year');
  // @ts-expect-error a name that is not declared
  resolver.register('other');
  // @ts-expect-error an undeclared name in optional()
  resolver.register(Holder<unknown>, [optional('other')]);
}
createResolver<Services>().use(engines);

// Exhaustive chains.
const exhaustive = createResolver({ exhaustive: true }).register(YEAR).instance(1).register(Diesel);
const car = exhaustive.register('car').as(Car).asSingleton().withConstructor();
exactly<Car>()(car.param().ref(Diesel).param().ref(YEAR).resolve('car'));
car.param(1).val(1).tag('t').withConstructor().param().ref(Diesel).withProperties().resolve('car');
exhaustive
  .register(Flexible)
  .withConstructor()
  .param()
  .val('a')
  .register(Car, [Diesel, YEAR])
  .start();
exhaustive.withProperties().func('tune').param().val(1).start();
const declared = createResolver<Services>({ exhaustive: true }).use(engines);
declared
  .register('car')
  .as(Car)
  .withConstructor()
  .param()
  .ref('engine')
  .param()
  .ref('year')
  .start();
// @ts-expect-error no argument is given
exhaustive.register(Car).register('next');
// @ts-expect-error one is still missing
car.param().ref(Diesel).resolve('car');
// @ts-expect-error the first is still missing
car.param(1).val(1).register('next');
// @ts-expect-error an exhaustive chain needs an index, not a parameter's name
car.param('engine');
const called = exhaustive.register('f').asFunction((a: number) => a);
// @ts-expect-error the function's argument is missing
called.start();
// @ts-expect-error the method's argument is missing
exhaustive.withProperties().func('tune').start();
// @ts-expect-error a child of a declared map is exhaustive too
declared.create().register('car').as(Car).start();
// @ts-expect-error exhaustive cannot be combined with autowired
createResolver({ exhaustive: true, autowired: true });

// Loose resolvers.
exactly<Car>()(
  di
    .register(Car, [Engine, di.value(1)])
    .decorate(Car, (inner) => inner)
    .resolve(Car),
);
exactly<number>()(di.resolve(YEAR));
exactly<Engine>()(di.resolve(Engine));
di.services.anything.at.all;
