// The request handlers that every platform serves. Each gets the request and a `kit`, which has the
// helpers that differ between platforms. A streaming body calls `kit.check()` whenever it needs its
// scope to be open.

const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
const bytes = (text) => new TextEncoder().encode(text);

/** A body that takes `pause` to make each of `count` chunks. */
function produced(
  { check },
  count,
  { pause = 10, type, last = (controller) => controller.close() } = {},
) {
  let sent = 0;
  async function pull(controller) {
    check();
    await sleep(pause);
    if (sent++ < count) controller.enqueue(bytes(`chunk ${sent};`));
    else last(controller);
  }
  return new Response(new ReadableStream({ type, pull }));
}

export const HANDLERS = {
  text: () => new Response('hello'),
  json: () => Response.json({ a: 1 }, { status: 201 }),
  bytes: () => new Response(new Uint8Array([1, 2, 3])),
  blob: () => new Response(new Blob(['a', 'b'], { type: 'text/x-blob' })),
  empty: () => new Response(''),
  'no-content': () => new Response(null, { status: 204 }),
  redirect: () => Response.redirect('http://localhost/elsewhere', 307),
  cookies: () =>
    new Response('set', { headers: ['a=1', 'b=2'].map((each) => ['set-cookie', each]) }),
  large: () => new Response('x'.repeat(100_000)),
  huge: () => new Response('x'.repeat(5_000_000)),
  file: (request, { file }) => file(request),
  slice: (request, { file, slice = file }) => slice(request),
  proxied: (_, { upstream }) => fetch(`${upstream}/gzip`),
  // Copies another handler's response, as middleware does to add a header.
  async copied(request, kit) {
    const response = await HANDLERS[new URL(request.url).searchParams.get('of')](request, kit);
    return new Response(response.body, response);
  },
  stream: () =>
    new Response(
      new ReadableStream({
        start(controller) {
          for (const text of ['one', 'two']) controller.enqueue(bytes(text));
          controller.close();
        },
      }),
    ),
  slow: (_, kit) => produced(kit, 5),
  // Hono advises this header, which keeps workerd from buffering.
  identity(_, kit) {
    const headers = { 'content-encoding': 'Identity', 'transfer-encoding': 'chunked' };
    return new Response(produced(kit, 5, { pause: 30 }).body, { headers });
  },
  'slow-bytes': (_, kit) =>
    produced(kit, 5, {
      type: 'bytes',
      last(controller) {
        controller.close();
        controller.byobRequest?.respond(0);
      },
    }),
  pushed(_, { check, pipe = () => new TransformStream() }) {
    const { readable, writable } = pipe(6);
    const writer = writable.getWriter();
    (async () => {
      for (const text of ['one', 'two']) {
        await sleep(20);
        check();
        await writer.write(bytes(text));
      }
      await writer.close();
    })().catch(() => {});
    return new Response(readable);
  },
  broken: (_, kit) =>
    produced(kit, 2, { pause: 30, last: (controller) => controller.error(new Error('planned')) }),
  // This stream does end, but only long after the test has stopped waiting.
  endless: (_, kit) => produced(kit, 2000),
  'late-endless': (_, kit) => sleep(150).then(() => produced(kit, 2000)),
  throws: () => Promise.reject(new Error('planned')),
  later(_, { check, waitUntil }) {
    waitUntil(sleep(100).then(check));
    return new Response('accepted');
  },
  upgrade: (request, { upgrade, rest }) => upgrade(request, ...rest),
};
