import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installed, projectWith } from '../support/files.js';

const compilerOptions = {
  strict: true,
  module: 'nodenext',
  target: 'es2022',
  types: ['node'],
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  useDefineForClassFields: false,
};

/** A project that has tsyringe, and one version of InversifyJS. */
export function oldProject(files, version = 8) {
  const tsconfig = JSON.stringify({ compilerOptions });
  const root = projectWith({ 'tsconfig.json': tsconfig, ...files }, [
    '@types/node',
    'reflect-metadata',
    'tsyringe',
  ]);
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  symlinkSync(
    installed(version === 8 ? 'inversify' : `inversify-${version}`),
    join(root, 'node_modules/inversify'),
    'junction',
  );
  return root;
}
