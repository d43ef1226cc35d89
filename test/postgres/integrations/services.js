import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { validate } from 'fluent-di/inspect';
import { rejectionOf } from '../../support/helpers.js';
import { samplesOf } from '../../support/manual.js';
import { TOOLS } from '../../support/tools.js';
import { query, stored } from './database.js';
import { PAGE, projectOf, recipe, requireInstalled, runnerOf, samples, tested } from './page.js';
import { serving } from './serving.js';

function node(cwd, args, variables) {
  const env = { ...process.env, ...variables };
  const options = { cwd, env, encoding: 'utf8', timeout: 25_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, output: stdout + stderr };
}

function describeRollingBack() {
  const files = samples('trpc.ts', 'orders.test.ts');

  it('passes, and leaves the table as it was', async () => {
    await query("INSERT INTO orders (item) VALUES ('cake')");
    const args = ['--import=tsx', '--test-reporter=tap', 'orders.test.ts'];
    const { status, output } = node(projectOf(files), args);
    expect(status, output).to.equal(0);
    expect(output).to.include('# pass 1');
    expect(await stored()).to.deep.equal(['cake']);
    // A sequence is not rolled back, so it shows that both orders had reached this database.
    expect(await query('SELECT last_value::int FROM orders_id_seq')).to.deep.equal([
      { last_value: 3 },
    ]);
  });

  it('refuses a query that comes after its unit has ended, as the real transaction does', () => {
    const lateQuery = `
      import { unitOfWork } from 'fluent-di/http';
      test('late query', async (t) => {
        const { copy } = await forkInTransaction(t);
        const run = copy.register('run').asFunction((run) => run, [unitOfWork(TX)]).resolve('run');
        const ended = await run((tx) => tx);
        assert.throws(() => ended.query('SELECT 1'), /has ended/);
      });`;
    const project = projectOf({ ...files, 'orders.test.ts': files['orders.test.ts'] + lateQuery });
    const { output } = node(project, ['--import=tsx', '--test-reporter=tap', 'orders.test.ts']);
    expect(output).to.include('# pass 2');
  });
}

function describeSettings() {
  const loaded = recipe('mail.ts');
  const serve = serving();
  const { 'mail.ts': source } = samples('mail.ts');
  const script = samplesOf(readFileSync(PAGE, 'utf8')).find(({ language }) => language === 'sh');
  const commands = script.code.trim().split('\n');
  tested.add(script.file);

  function check(command, code) {
    const [variables, args] = command.split(' npx fluent-di ').map((part) => part.split(' '));
    return node(
      projectOf({ 'mail.ts': code }),
      [TOOLS['fluent-di'], ...args],
      Object.fromEntries(variables.map((variable) => variable.split('='))),
    );
  }

  it('chooses the console mailer', () => {
    const mailer = loaded.default({ MAIL: 'console' }).resolve(loaded.Mailer);
    expect(mailer.constructor.name).to.equal('ConsoleMailer');
  });

  it('chooses the HTTP mailer, and gives it its address', async () => {
    const received = [];
    const MAIL_URL = await serve(async (request, response) => {
      received.push(await text(request));
      response.end();
    });
    await loaded.default({ MAIL: 'http', MAIL_URL }).resolve(loaded.Mailer).send('Welcome');
    expect(received).to.deep.equal(['Welcome']);
  });

  it("throws if MAIL is 'http' and MAIL_URL is missing", () => {
    expect(() => loaded.default({ MAIL: 'http' })).to.throw('MAIL_URL');
  });

  for (const command of commands) {
    it(`passes the command ${command}`, () => {
      const { status, output } = check(command, source);
      expect(status, output).to.equal(0);
    });
  }

  it('makes fluent-di check report a missing registration only under the setting that needs it', () => {
    const broken = source.replace('app.register(MAIL_URL).instance(settings.MAIL_URL);', '');
    const [forConsole, forHttp] = commands.map((command) => check(command, broken));
    expect(forConsole.status).to.equal(0);
    expect(forHttp.status).to.equal(1);
    expect(forHttp.output).to.include('mail url');
  });
}

function describeLogging() {
  const loaded = recipe('logging.ts');

  it("gives each line its own request's id, in the route and in a service", async () => {
    const { app, ROOT_LOG, LOG, Orders, ROUTES } = loaded;
    const lines = [];
    const destination = { write: (line) => lines.push(JSON.parse(line)) };
    app.replace(ROOT_LOG).instance(requireInstalled('pino')({}, destination));
    const logging = (orders, log) => ({
      place: (item) => orders.place(item).then(() => log.info({ item }, 'placed')),
    });
    app.decorate(Orders, logging, [LOG]);

    const items = Array.from({ length: 20 }, (_, index) => `item${index}`);
    const idOf = {};
    await Promise.all(
      items.map(async (item) => {
        const response = await app.resolve(ROUTES).request(`/orders/${item}`, { method: 'POST' });
        idOf[item] = response.headers.get('x-request-id');
      }),
    );
    expect(new Set(Object.values(idOf)).size).to.equal(items.length);
    expect(lines).to.have.length(2 * items.length);
    for (const { item, requestId } of lines) expect(requestId).to.equal(idOf[item]);
  });

  it('makes its root logger with pino', () => {
    expect(loaded.app.resolve(loaded.ROOT_LOG).version).to.equal(requireInstalled('pino').version);
  });

  it("makes validate() report a singleton that depends on the request's logger", () => {
    expect(validate(loaded.app)).to.deep.equal([]);
    loaded.app
      .register('cache')
      .asFunction((log) => ({ log }), [loaded.LOG])
      .asSingleton();
    expect(validate(loaded.app).map(({ code }) => code)).to.deep.equal(['ERR_LIFETIME']);
  });
}

function describeTracing() {
  const { context, propagation, SpanStatusCode, trace } = requireInstalled('@opentelemetry/api');
  const sdk = requireInstalled('@opentelemetry/sdk-trace-node');
  const loaded = recipe('tracing.ts');
  const exporter = new sdk.InMemorySpanExporter();
  const spans = () => exporter.getFinishedSpans();
  const names = () => spans().map(({ name }) => name);

  class Till {
    #total = 0;
    get total() {
      return this.#total;
    }
    set total(amount) {
      this.#total = amount;
    }
    add(amount) {
      if (amount < 0) throw new RangeError('An amount cannot be negative.');
      this.#total += amount;
      return this.#total;
    }
    async addLater(amount, till = this) {
      await sleep(10);
      return till.add(amount);
    }
  }
  let till;

  before(() => {
    const spanProcessors = [new sdk.SimpleSpanProcessor(exporter)];
    new sdk.NodeTracerProvider({ spanProcessors }).register();
  });
  beforeEach(() => {
    exporter.reset();
    till = loaded.traced('Till', new Till());
  });
  after(() => {
    for (const api of [trace, context, propagation]) api.disable();
  });

  it('records a span for a method of the decorated service', async () => {
    await runnerOf(loaded.app, loaded.Orders)((orders) => orders.place('tea'));
    expect(names()).to.deep.equal(['Orders.place']);
    expect(spans()[0].status.code).to.equal(SpanStatusCode.UNSET);
    expect(await stored()).to.deep.equal(['tea']);
  });

  it('marks the span of an async method that rejects, and the unit rolls back', async () => {
    const run = runnerOf(loaded.app, loaded.Orders);
    const { message } = await rejectionOf(run((orders) => orders.place('gold')));
    expect(message).to.equal('The card was declined.');
    expect(spans()[0].status.code).to.equal(SpanStatusCode.ERROR);
    expect(spans()[0].events[0].attributes['exception.message']).to.equal(message);
    expect(await stored()).to.deep.equal([]);
  });

  it('keeps a sync method sync, with its #private fields', () => {
    expect(till.add(2)).to.equal(2);
    expect(names()).to.deep.equal(['Till.add']);
  });

  it('marks the span of a sync method that throws', () => {
    expect(() => till.add(-1)).to.throw(RangeError);
    expect(spans()[0].status.code).to.equal(SpanStatusCode.ERROR);
  });

  it('lets getters and setters reach #private fields, without a span', () => {
    till.total = 7;
    expect(till.total).to.equal(7);
    expect(names()).to.deep.equal([]);
  });

  it('leaves the constructor as it is', () => {
    expect(till.constructor).to.equal(Till);
  });

  it('ends the span of an async method when its promise settles', async () => {
    const adding = till.addLater(2);
    expect(names()).to.deep.equal([]);
    expect(await adding).to.equal(2);
    expect(names()).to.deep.equal(['Till.addLater']);
  });

  it("nests the span of a call to another service under the caller's span", async () => {
    await till.addLater(2, loaded.traced('Other', new Till()));
    const [child, parent] = spans();
    expect(child.parentSpanContext.spanId).to.equal(parent.spanContext().spanId);
  });
}

export function describeServices() {
  describe('a test that rolls back', describeRollingBack);
  describe('settings from zod', describeSettings);
  describe('a pino logger for each request', describeLogging);
  describe('OpenTelemetry spans', describeTracing);
}
