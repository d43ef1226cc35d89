/**
 * State that other files read is `readonly`, so the compiler refuses a write from outside. The one file that owns a
 * field takes the object as `Writable<Build, 'phase'>`. Unlike a getter, that costs no bytes and no time.
 */
export type Writable<T, K extends keyof T> = T & { -readonly [P in K]: T[P] };
