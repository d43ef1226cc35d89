import { createResolver } from 'fluent-di';

class DieselEngine {
  hp = 0;
}

class Car {
  constructor(engine, year) {
    this.engine = engine;
    this.year = year;
  }

  describe() {
    return `a ${this.year} car with ${this.engine.hp} hp`;
  }
}

class Garage {
  constructor(car, city) {
    this.car = car;
    this.city = city;
  }
}

// biome-ignore format: the indentation shows what each step belongs to
const app = createResolver()
  .register('engine').as(DieselEngine).asSingleton()
    .withProperties().prop('hp').val(42)
  .register('car').as(Car)
    .withConstructor().param().ref('engine').param().val(1976);
console.log('By chain:', app.resolve('car').describe());

const town = app.create().autowired().register('city').instance('Vilnius');
// eslint-disable-next-line fluent-di/list-matches-constructor -- autowiring needs no list
const garage = town.register('garage').as(Garage).resolve('garage');
console.log(`By argument names: a garage in ${garage.city} with ${garage.car.describe()}`);

const workshop = { engine: null };
app.inject(workshop);
console.log('Into an object: the same engine?', workshop.engine === garage.car.engine);

app.inject((car) => console.log('Into a function:', car.describe()));
