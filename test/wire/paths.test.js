import { posix, win32 } from 'node:path';
import { expect } from 'chai';
import {
  aliasIn,
  canonical,
  globFrom,
  isInside,
  isInstalled,
  matcherFor,
  pathBelow,
  relativeSpecifier,
} from '../../src/tools/source/paths.ts';

/** Each row has the arguments, and then the result. */
function table(system, fn, rows) {
  for (const row of rows) {
    const [args, result] = [row.slice(0, -1), row.at(-1)];
    it(`${fn.name}(${args.join(', ')}) is ${JSON.stringify(result)}`, () =>
      expect(fn(...args, system)).to.deep.equal(result));
  }
}

const matches = (folder, entry, path, system) => matcherFor(folder, entry, system)(path);

describe('paths on Windows', () => {
  table(win32, canonical, [
    ['c:\\shop\\app.ts', 'C:\\shop\\app.ts'],
    ['C:/shop/app.ts', 'C:\\shop\\app.ts'],
    ['\\\\?\\c:\\shop\\app.ts', 'C:\\shop\\app.ts'],
    ['\\\\?\\UNC\\server\\share\\app.ts', '\\\\server\\share\\app.ts'],
  ]);
  table(win32, isInside, [
    ['C:\\shop\\build', 'C:\\shop\\build\\app.js', true],
    ['c:\\shop\\Build', 'C:/shop/build/app.js', true],
    ['C:\\shop\\build', 'C:\\shop\\builders\\app.js', false],
    ['C:\\shop', 'D:\\shop\\app.js', false],
    ['\\\\server\\a', '\\\\server\\b\\app.js', false],
  ]);
  table(win32, pathBelow, [
    ['C:\\shop', 'C:\\shop\\src\\db.ts', 'src/db.ts'],
    ['C:\\', 'C:\\db.ts', 'db.ts'],
    ['C:\\shop\\src', 'C:\\shop', undefined],
  ]);
  table(win32, relativeSpecifier, [
    ['C:\\shop', 'C:\\shop\\src\\db.ts', './src/db.ts'],
    ['c:\\shop\\di', 'C:\\shop\\db.ts', '../db.ts'],
    ['C:\\shop', 'D:\\shop\\db.ts', undefined],
    ['\\\\one\\share\\shop', '\\\\two\\share\\db.ts', undefined],
  ]);
  table(win32, isInstalled, [
    ['C:\\shop\\node_modules\\pg\\index.js', true],
    ['C:/shop/node_modules/pg/index.js', true],
    ['C:\\shop\\my_node_modules\\index.js', false],
  ]);
  table(win32, globFrom, [
    ['C:\\shop', 'src\\**\\*.ts', { cwd: 'C:\\shop', pattern: 'src/**/*.ts' }],
    ['C:\\shop', '..\\lib\\*.ts', { cwd: 'C:\\shop', pattern: '../lib/*.ts' }],
    ['C:\\shop (2)', 'c:\\shop (2)\\src\\*.ts', { cwd: 'C:\\shop (2)', pattern: 'src/*.ts' }],
    ['C:\\shop', 'D:\\lib\\*.ts', { cwd: 'D:\\', pattern: 'lib/*.ts' }],
    ['C:\\shop', '\\\\server\\share\\*.ts', { cwd: '\\\\server\\share\\', pattern: '*.ts' }],
  ]);
  table(win32, matches, [
    ['C:\\shop', 'src', 'C:\\shop\\src\\di\\app.ts', true],
    ['C:\\shop', 'src/**/*.ts', 'c:\\shop\\src\\di\\app.ts', true],
    ['C:\\shop', 'src/*.ts', 'C:\\shop\\src\\di\\app.ts', false],
    ['C:\\shop', '**/*', 'D:\\shop\\app.ts', false],
  ]);
  table(win32, aliasIn, [
    ['@/data/db', 'C:\\shop\\src\\data\\db', ['@/', 'C:\\shop\\src\\']],
    ['@/data', 'C:\\data\\index', ['@/', 'C:\\']],
  ]);
});

describe('paths on POSIX systems', () => {
  table(posix, canonical, [['/shop/a\\b.ts', '/shop/a\\b.ts']]);
  table(posix, pathBelow, [
    ['/shop', '/shop/..data/db.ts', '..data/db.ts'],
    ['/shop', '/Shop/db.ts', undefined],
  ]);
  table(posix, globFrom, [
    ['/shop', 'app/\\(admin\\)/*.ts', { cwd: '/shop', pattern: 'app/\\(admin\\)/*.ts' }],
    ['/shop', '/lib/*.ts', { cwd: '/shop', pattern: '../lib/*.ts' }],
  ]);
  table(posix, matches, [
    ['/shop', 'app.config.*', '/shop/app.config.ts', true],
    ['/shop', '*.config.ts', '/shop/app-config.ts', false],
    ['/shop', '**/fixtures', '/shop/a/fixtures/app.ts', true],
    ['/shop', '**/(admin)/a?.ts', '/shop/(admin)/ab.ts', true],
    ['/why?', 'src', '/why?/src/app.ts', true],
  ]);
});
