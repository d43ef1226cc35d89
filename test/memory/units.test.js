import { expect } from 'chai';
import { runInScope } from '../../src/http/index.ts';
import { gate, tick } from '../support/helpers.js';
import { Ledger, runnerOf, withLedger } from '../support/ledger.js';
import { createResolver } from '../support/subject.js';

async function isCollected(reference) {
  await tick();
  globalThis.gc();
  return reference.deref() === undefined;
}

describe('the scope of a finished unit of work is garbage-collected', () => {
  it('while the runInScope() around it is still running', async () => {
    const app = withLedger(createResolver(), new Ledger());
    const run = runnerOf(app, '$resolver', 'tx');
    await runInScope(app, async () => {
      const reference = await run((scope) => new WeakRef(scope));
      expect(await isCollected(reference)).to.equal(true);
    });
  });

  it('although each unit starts the next from its afterCommit hook', async () => {
    const app = withLedger(createResolver(), new Ledger());
    const [last, ended] = [gate(), gate()];
    const references = [];
    function work(scope) {
      references.push(new WeakRef(scope));
      return references.length === 5 ? (last.open() ?? ended.promise) : undefined;
    }
    const run = runnerOf(app, '$resolver', 'next');
    app.register('next').asFunction(Object, ['tx']).asScoped();
    app.afterCommit(() => void (references.length < 5 && run(work)));
    run(work);
    await last.promise;
    expect(await isCollected(references[0])).to.equal(true);
    ended.open();
  });
});
