// Preloaded into a process, this makes it load the lowest supported versions of oxc-parser and
// oxc-resolver.

const Module = require('node:module');

const ALIASES = { 'oxc-parser': 'oxc-parser-0.101', 'oxc-resolver': 'oxc-resolver-11.25' };

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, ...rest) {
  // Resolve the real name first, so that a package that is not installed still fails to load.
  const path = resolveFilename.call(this, request, ...rest);
  return Object.hasOwn(ALIASES, request) ? require.resolve(ALIASES[request]) : path;
};
