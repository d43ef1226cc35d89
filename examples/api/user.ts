import type { Request } from 'express';
import { token } from 'fluent-di';

export interface User {
  name: string;
}

export const USER = token<User>('user');

/** A real application would check a session or a bearer token here. */
export function userOf(request: Request): User {
  return { name: request.get('x-user') ?? 'anonymous' };
}
