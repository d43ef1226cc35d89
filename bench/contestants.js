/** Each entry: the file in libraries/, its options, whether features/ has it too, and its part in the comparison. */
export const CONTESTANTS = {
  'hand-written': { file: 'hand-written', features: true },
  'fluent-di': { file: 'fluent-di', options: {}, features: true },
  'fluent-di, no codegen': { file: 'fluent-di', options: { codegen: false }, features: true },
  'fluent-di, autowired': { file: 'fluent-di', options: { autowired: true } },
  'fluent-di, not strict': { file: 'fluent-di', options: { strict: false } },
  'fluent-di/lite': { file: 'lite' },
  InferDI: { file: 'inferdi', features: true, peer: true },
  inversify: {
    file: 'inversify',
    options: { jitless: false },
    features: true,
    peer: true,
    generates: true,
  },
  'inversify, jitless': { file: 'inversify', options: { jitless: true }, peer: true },
  awilix: { file: 'awilix', features: true, peer: true },
  tsyringe: { file: 'tsyringe', peer: true },
  'typed-inject': { file: 'typed-inject', peer: true },
  di4js: { file: 'di4js', features: true, peer: true },
};

/** What is done `once` is never warm. */
export const SCENARIOS = {
  singleton: { title: 'cached singleton' },
  two: { title: 'transient, 2 singletons' },
  ten: { title: 'transient, 10 singletons' },
  chain: { title: 'chain of 10' },
  tree: { title: 'tree of 31' },
  request: { title: 'request scope' },
  scattered: { title: '16 singletons, in random order' },
  properties: { title: '3 properties' },
  async: { title: 'async dependency' },
  cold: { title: 'new process, 200 singletons', once: true },
};

export async function load(contestant) {
  const { file, options } = CONTESTANTS[contestant];
  return (await import(`./libraries/${file}.js`)).default(options);
}
