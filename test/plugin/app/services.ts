export interface Settings {
  host: string;
}

export const logger = 'an outer name that parameters shadow';

export class Repository {
  constructor(
    protected readonly dataSource: string,
    readonly pageSize: number = 25,
  ) {}

  describe(): string {
    return `${this.dataSource}/${this.pageSize}`;
  }
}

export class Users extends Repository {
  kind = 'users';
}

export class Mailer {
  sent: string[] = [];

  constructor({ appSettings: { host }, retries = 3 }: { appSettings: Settings; retries?: number }) {
    this.sent.push(`${host} x${retries}`);
  }

  send(subject: string, recipient: string): void {
    this.sent.push(`${subject} to ${recipient}`);
  }
}

export class Unused {
  constructor(readonly logger: string) {
    console.log('UNUSED_CLASS');
  }
}

export function makeGreeting(this: unknown, logger: string, ...rest: unknown[]): string {
  return `hello ${logger} ${rest.length}`;
}

export const makeFarewell = (appSettings: Settings): string => `bye ${appSettings.host}`;

export default class {
  constructor(public users: Users) {}
}

export function unusedFunction(key: string): string {
  return `UNUSED_FUNCTION ${key}`;
}

export const unusedArrow = (key: string): string => `UNUSED_ARROW ${key}`;
