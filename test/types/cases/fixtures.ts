export type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `exactly<T>()(value)` compiles only if the value's type is `T` and nothing wider or narrower. */
export declare function exactly<T>(): <V>(
  value: V,
  ...mismatch: Same<T, V> extends true ? [] : [never]
) => void;

export abstract class Engine {
  hp = 0;
  abstract start(): void;
}
export class Diesel extends Engine {
  start() {}
  tune(_boost: number, _label?: string) {}
  async close() {}
}
export class Car {
  radio?: { volume: number };
  constructor(
    readonly engine: Engine,
    readonly year: number,
  ) {}
}
export class Holder<T> {
  constructor(readonly held: T) {}
}
export class Flexible {
  constructor(_first: string, _second?: number, ..._rest: boolean[]) {}
}
export interface Services {
  engine: Engine;
  car: Car;
  year: number;
  settings: { host: string; port: number };
  text: Holder<string>;
}
