import di, {
  createResolver,
  DependencyResolver,
  DependencyResolverException,
  type ErrorCode,
  type IDependencyResolver,
  type IInstanceFactory,
  type INameTransformer,
  InstanceFactory,
  type Interceptor,
  type ResolverOptions,
} from 'fluent-di';
import { Car, exactly } from './fixtures.js';

function Legacy(this: { hp: number }) {
  this.hp = 0;
}
const factory: IInstanceFactory = { create: (options) => new options.type(...options.parameters) };
const transformer: INameTransformer = { transform: (name) => name.toLowerCase() };
const passOn: Interceptor = (context, next) => (context.resolver.contains('x') ? next() : null);
const options: ResolverOptions = { strict: false };

di.debug = di.isAutowired;
di.autowired(false)
  .register('engine')
  .as(Legacy)
  .setFactory(factory)
  .setNameTransformer(transformer);
di.withProperties().prop('anything').val(42).func('any').param('x').ref('later');
di.setDefaultFactory((given) => new InstanceFactory().create(given)).intercept(passOn);
di.inject((engine) => engine.start())
  .inject(['engine', (engine) => engine.start()])
  .inject({}, 'engine');
di.resolve('engine').whatever();
di.getRegistration('engine').dependencies.parameters;
di.setDefaultDependencyResolver(createResolver(options), 'named');

const child: DependencyResolver = new di.DependencyResolver(
  new DependencyResolver(createResolver()),
);
export const loose: IDependencyResolver = child
  .create()
  .use(() => {})
  .register('car')
  .as(Car);
exactly<Car>()(child.resolve<Car>('car'));
exactly<ErrorCode>()(new DependencyResolverException('message').code);

// @ts-expect-error even a loose resolver does not accept a number as a name
di.resolve(1);
// @ts-expect-error the version is read-only
di.version = '2';
