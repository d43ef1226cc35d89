import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'vite';

/** The files of the React example, as a map of paths to contents. */
export const EXAMPLE = Object.fromEntries(
  readdirSync('examples/react', { recursive: true })
    .filter((path) => !/^(node_modules|dist)\b/.test(path))
    .filter((path) => statSync(join('examples/react', path)).isFile())
    .map((path) => [path, readFileSync(join('examples/react', path), 'utf8')]),
);

export const LOOPBACK = { host: '127.0.0.1', port: 0 };

/** Starts Vite's development server. */
export async function serve(root) {
  // An earlier Vite build in this process leaves NODE_ENV set to production.
  process.env.NODE_ENV = 'development';
  return (await createServer({ root, logLevel: 'error', server: LOOPBACK })).listen();
}
