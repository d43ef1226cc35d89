export {
  currentScope,
  requestScope,
  runInScope,
  type UnitOfWork,
  unitOfWork,
} from '../http/index.js';
export { exposeModules } from './expose-modules.js';
export { loadConfig } from './load-config.js';
export { loadDirectory } from './load-directory.js';
export { registerModule } from './register-module.js';
export { runApp } from './run-app.js';
export { shutdown } from './shutdown.js';
export { stopSignal } from './stop-signal.js';
