export class Logger {
  constructor(private readonly owner = 'app') {}

  info(text: string): void {
    console.log(`[${this.owner}] ${text}`);
  }
}
