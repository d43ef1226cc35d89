import { runApp } from 'fluent-di/node';
import { app } from './wiring.js';

// On SIGINT or SIGTERM: the server stops, the requests under way end, and then the database closes.
await runApp(app, { check: true, timeout: 10_000 });
