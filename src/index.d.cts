// The declarations of `require('fluent-di')`, which gives the module object itself.

import type * as api from './index.js';
import type { FluentDi } from './resolver/module.js';
import type { Unchecked } from './resolver/types/common.js';
import type { Inferred } from './resolver/types/services.js';

declare const di: FluentDi;

declare namespace di {
  type DeclaredResolver<Services> = api.DeclaredResolver<Services>;
  type DependencyResolver = api.DependencyResolver;
  type DependencyResolverException = api.DependencyResolverException;
  type ErrorCode = api.ErrorCode;
  type IDependencyResolver = api.IDependencyResolver;
  type IInstanceFactory = api.IInstanceFactory;
  type INameTransformer = api.INameTransformer;
  type InstanceFactory = api.InstanceFactory;
  type InstanceFactoryOptions = api.InstanceFactoryOptions;
  type Interceptor<T = Unchecked> = api.Interceptor<T>;
  type NameTransformer = api.NameTransformer;
  type Resolver<S = Unchecked, M = Inferred> = api.Resolver<S, M>;
  type ResolverOptions = api.ResolverOptions;
  type ServicesOf<R> = api.ServicesOf<R>;
}

export = di;
