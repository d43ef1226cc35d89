import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const folders = [];
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder that holds `files`, a map of paths to contents. */
export function folderWith(files = {}, parent = tmpdir()) {
  const folder = realpathSync(mkdtempSync(join(parent, 'fluent-di-')));
  folders.push(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** The folder of a package. The heavy ones are installed for the integration tests alone. */
export const installed = (name) =>
  resolve(existsSync(`node_modules/${name}`) ? '.' : 'test/integration', 'node_modules', name);

/** A temporary ES module project in which the built package, and `packages`, can be imported. */
export function projectWith(files, packages = []) {
  const folder = folderWith({ 'package.json': '{ "type": "module" }', ...files });
  for (const name of ['fluent-di', ...packages]) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(name === 'fluent-di' ? resolve('.') : installed(name), link, 'junction');
  }
  return folder;
}
