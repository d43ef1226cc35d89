import { expect } from 'chai';
import { compareReplies } from './comparison.js';
import { HOSTS } from './hosts.js';

for (const [title, start] of Object.entries(HOSTS)) {
  describe(`on ${title}`, () => {
    let host;
    before(async () => {
      host = await start();
    });
    after(() => host?.stop());

    compareReplies(() => host);

    it("logs no runtime warning about the request's signal", () =>
      expect(host.log()).not.to.match(/signal|legacy/i));
  });
}
