// Generated projects with a class in each file, and a barrel of them all.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The numbers of the classes that class `n` needs. */
export const needsOf = (n) =>
  [...new Set([n - 1, n >> 1, 0])].filter((each) => each >= 0 && each < n);

/** The file of class `n`. If it `isOld`, it is written for tsyringe. */
export function classText(n, { needs = needsOf(n), isOld } = {}) {
  const parameters = needs.map((each) => `private s${each}: S${each}`);
  const head = isOld
    ? `import { injectable } from 'tsyringe';\n${needs.map((each) => `import { S${each} } from './s${each}.js';\n`).join('')}@injectable()`
    : `import type { ${needs.map((each) => `S${each}`)} } from './index.js';`;
  return `${head}\nexport class S${n} { constructor(${parameters}) {} }\n`;
}

export function writeClasses(cwd, all, isOld) {
  for (const n of all) writeFileSync(join(cwd, `s${n}.ts`), classText(n, { isOld }));
  writeFileSync(join(cwd, 'index.ts'), all.map((n) => `export * from './s${n}.js';\n`).join(''));
}

/** A file that registers the `listed` classes, without lists. */
export const wiringText = (listed, isOld) =>
  [
    isOld ? "import { container } from 'tsyringe';" : "import { createResolver } from 'fluent-di';",
    ...listed.map((n) => `import { S${n} } from './s${n}.js';`),
    isOld ? '' : 'export const app = createResolver();',
    ...listed.map((n) => (isOld ? `container.registerSingleton(S${n});` : `app.register(S${n});`)),
  ].join('\n');
