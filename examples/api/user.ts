import type { Request } from 'express';

export class User {
  readonly name: string;

  /** A real application would check a token here. */
  constructor(request: Request) {
    this.name = request.get('x-user') ?? 'anonymous';
  }
}
