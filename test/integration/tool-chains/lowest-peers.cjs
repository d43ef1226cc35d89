// Preloaded into a process, this gives it the lowest versions of the parser and the resolver.

const Module = require('node:module');

const ALIASES = { 'oxc-parser': 'oxc-parser-0.101', 'oxc-resolver': 'oxc-resolver-11.25' };

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, ...rest) {
  // A package that is missing has to stay missing.
  const path = resolveFilename.call(this, request, ...rest);
  return Object.hasOwn(ALIASES, request) ? require.resolve(ALIASES[request]) : path;
};
