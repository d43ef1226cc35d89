import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { installed } from './files.js';

export const COMPILERS = { 'TypeScript 5.9': 'typescript-5.9', 'TypeScript 7': 'typescript' };

/** Returns what the compiler prints, which is nothing if all is well. */
export function compile(compiler, project) {
  const tsc = resolve(installed(compiler), 'bin/tsc');
  const args = [tsc, '-p', project, '--pretty', 'false'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  return stdout + stderr || (status === 0 ? '' : `exit status ${status}`);
}
