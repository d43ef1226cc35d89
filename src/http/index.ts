export type { UnitOfWork } from '../resolver/types/unit.js';
export { currentScope, runInScope, waitUntil } from './current.js';
export { fastifyScope } from './fastify-scope.js';
export { fetchScope, honoScope } from './fetch-scope.js';
export { koaScope } from './koa-scope.js';
export { requestScope } from './request-scope.js';
export { scopeOf } from './scope-of.js';
export { unitOfWork } from './unit-of-work.js';
