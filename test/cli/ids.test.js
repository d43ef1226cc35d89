import { expect } from 'chai';
import { runCommand } from '../support/command.js';

/** Outside strict mode, a name may be registered again. */
const LOOSE = 'app = createResolver({ strict: false });';

/** Each registers two services that are shown as Client. `first` and `second` finish their chains. */
const PAIRS = {
  'two classes': (first, second) =>
    `add(class Client {}, ${first}; add(class Client {}, ${second};`,
  'two tokens': (first, second) => `add(token('Client'), ${first}; add(token('Client'), ${second};`,
  'a token and a string': (first, second) =>
    `add(token('Client'), ${first}; add('Client', ${second};`,
  'two registrations of one name': (first, second) =>
    `${LOOSE} add('Client', ${first}; add('Client', ${second};`,
  "a child's registration and the one that it hides": (first, second) =>
    `add('Client', ${second}; add('api', ['Client']).eager(); app = app.create(); add('Client', ${first};`,
};

const marked = ({ boxes }) =>
  boxes.filter(({ findings }) => findings.length).map(({ label }) => label);

describe('services that share a name @slow', () => {
  for (const [title, pair] of Object.entries(PAIRS)) {
    it(`are told apart in the profile: ${title}`, async () => {
      const slowFailure = `[], () => sleep(80).then(fail(new Error('refused')))).eager()`;
      const { stdout, data } = await runCommand(
        'profile --out out.html',
        pair('[]).eager()', slowFailure),
      );
      const { bars, criticalPath } = data().timeline;
      expect(bars.filter((bar) => bar.failure).map(({ label }) => label)).to.deep.equal([
        'Client#2',
      ]);
      expect(criticalPath).to.include('Client#2');
      expect(stdout).to.match(/^\* Client#2 .* failed$/m);
    });

    it(`are told apart in the findings: ${title}`, async () => {
      const { data } = await runCommand('graph --out out.html', pair('[])', `['smtp'])`));
      expect(marked(data())).to.deep.equal(['Client#2', 'smtp']);
      expect(data().findings[0].label).to.equal('Client#2');
      expect(data().findings[0].message).to.include('Client#2');
    });
  }

  it('are marked only with their own warnings', async () => {
    const { data } = await runCommand(
      'graph --out out.html',
      `${LOOSE} add('job'); add('job', [], (unfilled) => 0);`,
    );
    expect(marked(data())).to.deep.equal(['job#2']);
  });

  it('are both marked in the graph when they have the same problem, which is listed once', async () => {
    const { data } = await runCommand(
      'graph --out out.html',
      `${LOOSE} add('job'); add('job', ['smtp']); add('job', ['smtp']);`,
    );
    expect(marked(data())).to.deep.equal(['job#2', 'job#3', 'smtp']);
    expect(data().findings).to.have.length(1);
  });

  it('have a red arrow only from the service that has the lifetime error', async () => {
    const { data } = await runCommand(
      'graph --out out.html',
      `add('user').asScoped(); add(token('cache'), ['user']); add(token('cache'), ['user']).asSingleton();`,
    );
    const { arrows, boxes } = data();
    const red = arrows.filter(({ faulty }) => faulty).map(({ from }) => boxes[from].label);
    expect(red).to.deep.equal(['cache#2']);
  });

  it('get different ids in the profile when one of them is registered only in a child', async () => {
    const { data } = await runCommand(
      'profile --out out.html',
      `add('job').eager().onStart(() =>
        app.create().register('job').asFunction(fail(new Error('no')), []).resolve('job'));`,
    );
    const { bars } = data().timeline;
    expect(bars.find((bar) => bar.failure)).to.include({ label: 'job#2', hasBox: false });
  });

  it('can be chosen by id with --root', async () => {
    const { stdout } = await runCommand(
      'graph --root Client#2',
      `add('url'); ${PAIRS['two classes']('[])', `['url'])`)}`,
    );
    expect(stdout).to.equal('Client#2 (transient)\n└─ url (transient)\n');
  });
});
