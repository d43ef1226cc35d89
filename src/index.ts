export { DependencyResolverException, type ErrorCode } from './errors.js';
export {
  type IInstanceFactory,
  type INameTransformer,
  InstanceFactory,
  InstanceFactoryOptions,
  NameTransformer,
} from './registration/factory.js';
export { createResolver, DependencyResolver } from './resolver/create.js';
export { lazy, optional, tagged, token, value } from './resolver/items.js';
export { di as default } from './resolver/module.js';
export type { ResolverOptions } from './resolver/options.js';
export type { IDependencyResolver, Interceptor } from './resolver/types/loose.js';
export type { DeclaredResolver, Resolver, ServicesOf } from './resolver/types/typed.js';
