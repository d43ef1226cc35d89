import di, { createResolver, type IDependencyResolver, type Resolver, token } from 'fluent-di';
import { type UnitOfWork, unitOfWork } from 'fluent-di/http';
import { createResolver as createSmall } from 'fluent-di/lite';
import { unitOfWork as fromNode, type UnitOfWork as NodeUnit } from 'fluent-di/node';
import { Car, Diesel, Engine, exactly, type Services } from './fixtures.js';

class Tx {
  query(_text: string) {}
}
class Db {
  transaction<T>(callback: (tx: Tx) => Promise<T>, _options?: { timeout: number }): Promise<T> {
    return callback(new Tx());
  }
}
class Mail {
  send() {}
}
class Garage {
  constructor(readonly run: UnitOfWork<[Car, Engine]>) {}
}
const TX = token<Tx>('tx');
const ACTOR = token<{ name: string }>('actor');
const app = createResolver<Services>();
const small = createSmall<Services>();

app.register(Garage, [unitOfWork(Car, Engine)]);
app.register(Garage, [unitOfWork('car', Diesel)]);
small.register(Garage, [fromNode(Car, 'engine')]);
di.register(Garage, [unitOfWork(Car, 'anything')]);
app.register(Car).asFunction((run: NodeUnit<[Car]>) => run((car) => car), [unitOfWork(Car)]);
// @ts-expect-error the services are in the wrong order
app.register(Garage, [unitOfWork(Engine, Car)]);
// @ts-expect-error a service is missing from the unit
app.register(Garage, [unitOfWork(Car)]);
// @ts-expect-error a service is missing from the unit, in the lite resolver
small.register(Garage, [unitOfWork(Car)]);
// @ts-expect-error a name has another type
app.register(Garage, [unitOfWork(Car, 'year')]);
// @ts-expect-error an unknown name
app.register(Garage, [unitOfWork(Car, 'engin')]);
// @ts-expect-error the parameter needs a unit of work, not the service itself
app.register(Garage, [Car]);
// @ts-expect-error the parameter needs the service itself, not a unit of work
app.register(Car, [unitOfWork(Engine), 'year']);
// @ts-expect-error a unit takes names, and no array of them
unitOfWork([Car]);

class Scoping {
  constructor(readonly run: UnitOfWork<[Resolver, Resolver<Services>, IDependencyResolver]>) {}
}
app.register(Scoping, [unitOfWork('$resolver', '$resolver', '$resolver')]);

// An inline function is typed by its list.
app.register(token<Promise<number>[]>('years')).asFunction(
  (run) => [
    run((car, year, scope) => {
      exactly<Car>()(car);
      exactly<Car>()(scope.resolve(Car));
      return year;
    }),
  ],
  [unitOfWork(Car, 'year', '$resolver')],
);

declare const run: UnitOfWork<[Car]>;
exactly<Promise<number>>()(run((car) => car.year));
exactly<Promise<number>>()(run(async (car) => car.year));
run(() => {}, { values: [[ACTOR, { name: 'guest' }]] });
run(() => {}, { values: [['anything', 1]] });
// @ts-expect-error a value of another type
run(() => {}, { values: [[ACTOR, 42]] });
// @ts-expect-error a pair that is not in a list
run(() => {}, { values: [ACTOR, { name: 'guest' }] });
// @ts-expect-error a misspelt option
run(() => {}, { value: [] });
// @ts-expect-error the function asks for more than the unit has
run((_car: Car, _engine: Engine) => {});

app.register(TX).asTransaction((db, use) => db.transaction(use), [Db]);
app
  .register(TX)
  .asTransaction((db, year, use) => db.transaction(use, { timeout: year }), [Db, 'year']);
app.register(Tx).asTransaction((use) => new Db().transaction(use), []);
small.register(TX).asTransaction((db, use) => db.transaction(use), [Db]);
di.register('tx').asTransaction((db, use) => db.transaction(use), [Db]);
app
  .register(TX)
  .asTransaction((db, use) => db.transaction(use), [Db])
  .onInit((tx) => tx.query('SET ROLE guest'))
  .afterCommit((tx) => exactly<Tx>()(tx))
  .register(Mail);

const begin = (db: Db, use: (tx: Tx) => Promise<void>) => db.transaction(use);
app.register(TX).asTransaction(begin, [Db]);
exactly<Tx>()(createResolver().register('tx').asTransaction(begin, [Db]).resolve('tx'));
// @ts-expect-error the list gives another service
app.register(TX).asTransaction(begin, [Car]);
// @ts-expect-error the list is too short
app.register(TX).asTransaction(begin, []);
// @ts-expect-error the list is missing
app.register(TX).asTransaction(begin);
// @ts-expect-error the list is too long
app.register(TX).asTransaction(begin, [Db, Car]);
// @ts-expect-error an unknown name
app.register(TX).asTransaction((_db, use) => use(new Tx()), ['bd']);
// @ts-expect-error the driver's transaction is not what the name stands for
app.register(ACTOR).asTransaction((db, use) => db.transaction(use), [Db]);
// @ts-expect-error the transaction's type does not fit the name, with a declared function
app.register(ACTOR).asTransaction(begin, [Db]);
// @ts-expect-error the driver's promise is not returned
app.register(TX).asTransaction((db, use) => void db.transaction(use), [Db]);
// @ts-expect-error a transaction has a commit hook already
app.register(TX).asTransaction(begin, [Db]).onCommit(Boolean);
// @ts-expect-error a transaction is always scoped
small.register(TX).asTransaction(begin, [Db]).asSingleton();

app.register(Mail).asScoped().afterCommit('send');
small
  .register(Mail)
  .asScoped()
  .afterCommit((mail) => mail.send());
// @ts-expect-error no such method
app.register(Mail).asScoped().afterCommit('sned');
// @ts-expect-error a value is never committed
app.register(Mail).instance(new Mail()).afterCommit('send');

export function module(any: Resolver): void {
  any.register(TX).asTransaction((db, use) => db.transaction(use), [Db]);
  any.register(Garage, [unitOfWork(Car, 'anything')]);
  // @ts-expect-error classes are checked without a map too
  any.register(Garage, [unitOfWork(Car, Car)]);
}
