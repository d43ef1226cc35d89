import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { migrate } from '../../src/tools/migrate/index.ts';
import { oldProject } from './project.js';

const HEAD = "import { container, injectable } from 'tsyringe';\n";
const STORE = `${HEAD}@injectable() export class Store {}`;
const compilerOptions = {
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  moduleSuffixes: ['.ios', ''],
};

/** The new file for a container whose one class imports `Store` from `specifier`. */
function migrated(specifier, files, out = 'wiring.ts') {
  const root = oldProject({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'old.ts': `${HEAD}import { Orders } from './orders';\ncontainer.registerSingleton(Orders);`,
    'orders.ts': `${HEAD}import { Store } from '${specifier}';\n@injectable() export class Orders { constructor(store: Store) {} }`,
    ...files,
  });
  migrate([join(root, 'old.ts')], join(root, out));
  return readFileSync(join(root, out), 'utf8');
}

describe('migrate imports a class', () => {
  const PLATFORMS = { 'store.ios.ts': STORE, 'store.android.ts': STORE };

  it('without the platform, under moduleSuffixes', () =>
    expect(migrated('./store', PLATFORMS)).to.include("import { Store } from './store';"));

  it('without the platform, into another folder', () =>
    expect(migrated('./store', PLATFORMS, 'di/wiring.ts')).to.include(
      "import { Store } from '../store';",
    ));

  it('through the index that its user imports', () => {
    const files = { 'data/index.ts': "export * from './store';", 'data/store.ts': STORE };
    expect(migrated('./data', files)).to.include("import { Store } from './data';");
  });
});
