/** Names that must stay text in every format, each with how it should read. */
export const HOSTILE_NAMES = [
  ...[
    'say "hi"',
    "it's",
    '<img src=x onerror=alert(1)>',
    '&amp; &#60;',
    'back\\slash\\N',
    '"]; evil --> x',
    '`**bold**`',
    '#quot; %%{init}%%',
    'end',
    '$$x$$ fa:fa-car',
    'größe 城',
  ].map((name) => [name, name]),
  ['two\nlines', 'two\\u000alines'],
  ['\u001b[31mred\u009b', '\\u001b[31mred\\u009b'],
];
