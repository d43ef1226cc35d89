export { exposeModules } from './expose-modules.js';
export { loadConfig } from './load-config.js';
export { loadDirectory } from './load-directory.js';
export { registerModule } from './register-module.js';
export { requestScope } from './request-scope.js';
export { currentScope, runInScope } from './scopes.js';
