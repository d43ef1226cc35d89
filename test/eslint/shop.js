// A small project whose lists are all written.

export const usersWith = (parameters, more = '') => `import type { Db } from './db.js';
import type { Mailer } from './mailer.js';
${more}
export class Users {
  constructor(${parameters}) {}
}
`;

export const SHOP = {
  'db.ts': 'export class Db { query() {} }',
  'mailer.ts': 'export class Mailer { send() {} }',
  'users.ts': usersWith('db: Db'),
  'app.ts': `import { createResolver } from 'fluent-di';
import { Db } from './db.js';
import { Users } from './users.js';
export const app = createResolver();
app.register(Users, [Db]);
app.register(Db);
`,
  'mail.ts':
    "import { app } from './app.js'; import { Mailer } from './mailer.js'; app.replace(Mailer);",
};
