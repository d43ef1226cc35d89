import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { ownFields } from '../support/own-fields.js';

describe('the fields that the build shortens', () => {
  it('get names that the source does not use', () => {
    const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
    const { untouched } = JSON.parse(readFileSync('src/short-names.json', 'utf8'));
    const clashes = files
      .filter((file) => !untouched.some((folder) => file.startsWith(folder)))
      .flatMap(
        (file) =>
          readFileSync(`src/${file}`, 'utf8').match(
            /(?<=[\w)\]?]\.)[a-zA-Z][er]?\b(?=[ ;,.)(])/g,
          ) ?? [],
      );
    expect(clashes).to.deep.equal([]);
  });

  it('are seen by no user, no other copy and no file that keeps its names', () => {
    const { fields, untouched } = JSON.parse(readFileSync('src/short-names.json', 'utf8'));
    const own = ownFields(new RegExp(`/src/(${untouched.join('|')})/`));
    expect(own).not.to.include('locals').and.not.include('timeout');
    expect(
      fields.filter((name) => !own.includes(name)),
      'take these off the list',
    ).to.deep.equal([]);
  });
});
