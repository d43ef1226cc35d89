// A client for each kind of server. It sends some transfers in one HTTP request, through the `fetch`
// that it is given, and gives a promise for each: of the result, or rejected with the server's message.

import { createTRPCClient, httpBatchLink, httpBatchStreamLink } from '@trpc/client';

const postOf = (body) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

function toExpress({ url, fetch, transfers }) {
  return transfers.map(async (plan) => {
    const response = await fetch(url, postOf(plan));
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    return text;
  });
}

/** The streaming link gets its status and headers before any call has ended. */
function toTrpc({ url, fetch, id, transfers }) {
  const link = id % 2 ? httpBatchStreamLink : httpBatchLink;
  const client = createTRPCClient({ links: [link({ url, fetch })] });
  return transfers.map((plan) => client.transfer.mutate(plan));
}

function toYoga({ url, fetch, transfers }) {
  const names = transfers.map(({ id }) => `t${id}`);
  const parameters = names.map((name) => `$${name}: Plan!`);
  const fields = names.map((name) => `${name}: transfer(plan: $${name})`);
  const query = `mutation (${parameters.join(', ')}) { ${fields.join(' ')} }`;
  const variables = Object.fromEntries(names.map((name, index) => [name, transfers[index]]));
  const reply = fetch(`${url}/graphql`, postOf({ query, variables })).then((it) => it.json());
  return names.map(async (name) => {
    const { data, errors } = await reply;
    const error = errors?.find(({ path }) => path[0] === name);
    if (error) throw new Error(error.message);
    return data[name];
  });
}

export const CLIENTS = { Express: toExpress, tRPC: toTrpc, 'GraphQL Yoga': toYoga };
