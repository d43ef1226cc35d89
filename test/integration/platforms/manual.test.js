import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { filesOf } from '../../support/manual.js';
import { onNext, onNextDev, onWorkerd, project } from './hosts.js';

const files = filesOf('docs/how-to/platforms.md');
const twoRoutes = {
  ...files,
  'app/other/route.js': files['app/route.js'].replace('../wiring.js', '../../wiring.js'),
};
const HOSTS = {
  workerd: () => onWorkerd(project(files), 'worker.js'),
  'Next.js': () => onNext(project(twoRoutes)),
  'Next.js in development': () => onNextDev(project(twoRoutes)),
};
const VISITS = { guest: '/', admin: '/other', editor: '/' };

describe('the handlers of docs/how-to/platforms.md', function () {
  this.timeout(300_000);
  for (const [title, start] of Object.entries(HOSTS)) {
    it(`reply, share singletons between requests, and dispose each scope on ${title}`, async () => {
      const host = await start();
      async function logged(pattern) {
        const found = () => host.log().match(pattern) ?? [];
        for (let tries = 0; tries < 100 && found().length < 3; tries++) await sleep(50);
        return found();
      }
      try {
        for (const [index, [user, path]] of Object.entries(VISITS).entries()) {
          const response = await fetch(host.url + path, { headers: { 'x-user': user } });
          expect(await response.text()).to.equal(`Hello, ${user}, visitor ${index + 1}`);
        }
        expect(await logged(/\w+(?= has left)/g)).to.have.members(Object.keys(VISITS));
        if (title !== 'workerd') expect(await logged(/\d so far/g)).to.have.length(3);
      } finally {
        await host.stop();
      }
    });
  }
});
