import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { measure } from '../../src/inspect/profile.ts';
import { toBars } from '../../src/tools/cli/bars.ts';
import { timelineOf } from '../../src/tools/cli/picture.ts';

const rowsOf = async (app) => toBars(timelineOf(await measure(app))).split('\n');
const eager = (app, name, needs, make = () => name) =>
  app.register(name).asFunction(make, needs).eager();

describe('the timeline in a terminal', () => {
  it('includes a failed service among more than 40 rows, and draws no bar for a service that never ran', async () => {
    const app = createResolver();
    for (let n = 0; n < 60; n++) eager(app, `slow${n}`, [], () => sleep(5));
    eager(app, 'db', [], () => Promise.reject(new Error('refused')));
    const rows = await rowsOf(app);
    expect(rows.find((row) => row.includes(' db '))).to.match(/█ failed$/);
    expect(rows).to.include('  and 21 quicker ones; --out x.html shows all');

    const few = eager(createResolver(), 'db', [], () => Promise.reject(new Error('refused')));
    expect((await rowsOf(eager(few, 'web', ['db']))).find((row) => row.includes(' web '))).to.match(
      /ms +never ran$/,
    );
  });

  it('shows the error of a failing start hook on the row of its service', async () => {
    const app = eager(createResolver(), 'web', []).onStart(() => Promise.reject('port in use'));
    const { bars, failure } = timelineOf(await measure(app));
    expect([failure, bars[0].failure, bars[0].builds]).to.deep.equal(["'port in use'", failure, 1]);
  });

  it('counts the time of overlapping builds of one service only once', async () => {
    const app = createResolver()
      .register('client')
      .asFunction(() => sleep(20));
    for (const name of 'abcd') eager(app, name, ['client']);
    const timeline = timelineOf(await measure(app));
    const { start, waited, own } = timeline.bars.find(({ label }) => label === 'client');
    expect(start + waited + own).to.be.at.most(timeline.total);
    expect(toBars(timeline)).to.include('█ 4 builds');
  });

  it('shows no critical path when start() builds nothing', async () =>
    expect((await rowsOf(createResolver())).join()).to.include('Critical path (*): none'));
});
