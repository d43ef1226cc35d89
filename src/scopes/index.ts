/** Built as one file that `fluent-di/http` and `fluent-di/node` both load, so they share one context. */

export { currentScope, runInScope, waitUntil } from './current.js';
export { fetchScope, honoScope } from './fetch-scope.js';
export { type OpenScope, openScopesOf, storage, warn } from './open-scope.js';
export { koaScope, requestScope } from './request-scope.js';
export { scopeOf } from './requests.js';
