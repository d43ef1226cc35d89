import { createResolver, DependencyResolver } from 'fluent-di';

await using app = createResolver().register('year').instance(1976);
using child = app.create();
using loose = new DependencyResolver();
export const years: number[] = [child.resolve('year'), loose.resolve('year')];
