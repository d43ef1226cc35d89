export interface Connection {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  /** Gives it back to its pool. One that is broken is not lent again. */
  release(isBroken: boolean): void;
}

export abstract class Pool {
  abstract connect(): Promise<Connection>;
  abstract close(): Promise<void>;
}
