// Makes fetch() throw for any host but localhost, which blocks a tool's own update checks.
const { fetch } = globalThis;
const isAway = ({ protocol, hostname }) =>
  protocol.startsWith('http') && !['127.0.0.1', 'localhost'].includes(hostname);
globalThis.fetch = async (input, options) => {
  if (isAway(new URL(input.url ?? input))) throw new Error('The tests are offline.');
  return fetch(input, options);
};
