// Keeps a tool's own requests, such as a check for updates, on this machine.
const { fetch } = globalThis;
const isAway = ({ protocol, hostname }) =>
  protocol.startsWith('http') && !['127.0.0.1', 'localhost'].includes(hostname);
globalThis.fetch = async (input, options) => {
  if (isAway(new URL(input.url ?? input))) throw new Error('The tests are offline.');
  return fetch(input, options);
};
