import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { filesOf } from '../../support/manual.js';
import { onNext, onWorkerd, project } from './hosts.js';

const files = filesOf('docs/servers.md');
const HOSTS = {
  workerd: () => onWorkerd(project(files), 'worker.js'),
  'Next.js': () => onNext(project(files)),
};

describe('the handlers of docs/servers.md', function () {
  this.timeout(300_000);
  for (const [title, start] of Object.entries(HOSTS)) {
    it(`reply and close each scope on ${title}`, async () => {
      const host = await start();
      try {
        for (const user of ['guest', 'admin']) {
          const response = await fetch(host.url, { headers: { 'x-user': user } });
          expect(await response.text()).to.equal(`Hello, ${user}`);
        }
        const left = () => host.log().match(/\w+(?= has left)/g) ?? [];
        for (let tries = 0; tries < 100 && left().length < 2; tries++) await sleep(50);
        expect(left()).to.have.members(['guest', 'admin']);
      } finally {
        await host.stop();
      }
    });
  }
});
