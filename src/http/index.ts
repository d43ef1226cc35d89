export { currentScope, runInScope, waitUntil } from './current.js';
export { fetchScope, honoScope } from './fetch-scope.js';
export { koaScope, requestScope } from './request-scope.js';
export { scopeOf } from './requests.js';
