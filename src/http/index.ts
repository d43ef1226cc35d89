export {
  currentScope,
  fetchScope,
  honoScope,
  koaScope,
  requestScope,
  runInScope,
  scopeOf,
  waitUntil,
} from '../scopes/index.js';
