import wire from './wiring.js';

const app = await wire();
if (process.env.PORT) app.merge('settings', { port: Number(process.env.PORT) });
await app.start();

// Requests under way finish, then the store closes, and then nothing keeps the process alive.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.disposeAsync());

const { port } = app.resolve('server').address();
app.resolve('logger').info(`Listening on http://127.0.0.1:${port}/notes`);
