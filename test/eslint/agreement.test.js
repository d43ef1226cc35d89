// The rules read a program, and `validate` and the resolver see it run. They have to agree.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import { validate } from 'fluent-di/inspect';
import { fuzz } from '../support/helpers.js';
import { dynamicPrograms, FIRST_LOOKUP, programFiles, staticPrograms } from './generator.js';
import { GRAPH_RULES, lintable } from './linting.js';

const RULES = {
  ERR_NOT_REGISTERED: 'no-unregistered',
  ERR_CYCLE: 'no-cycle',
  ERR_LIFETIME: 'no-captive',
};

const labelOf = (name) => name.description ?? name;
const namesIn = (message) => [...new Set(message.match(/\bS\d+\b/g))];

function codeOf(lookup) {
  try {
    lookup();
    return undefined;
  } catch (error) {
    return error.code;
  }
}

/** What the rules say of a program, and what is true of it. */
async function observe(program) {
  const files = programFiles(program);
  const project = lintable(files, { rules: [...GRAPH_RULES, 'no-opaque-wiring'] });
  const all = project.lintAll();
  const { app, start, lookups } = await import(pathToFileURL(join(project.folder, 'main.js')));
  const problems = validate(app)
    .filter(({ code }) => RULES[code])
    .map(({ code, path }) => ({ rule: RULES[code], path: path.map(labelOf) }));
  await start().catch(() => {});
  const outcomes = lookups.map(codeOf);
  await app.disposeAsync();
  return {
    problems,
    outcomes,
    reports: all.filter(({ path, rule }) => path !== 'main.js' && rule !== 'no-opaque-wiring'),
    atLookups: all.filter(({ path }) => path === 'main.js'),
    opaque: all.filter(({ rule }) => rule === 'no-opaque-wiring'),
    text: Object.entries(files)
      .map(([path, text]) => `// ${path}\n${text}`)
      .join('\n'),
  };
}

/** A tangle has several loops, and a singleton may be near two scoped services, so only the faulty service counts. */
const isAbout = ({ rule, message }, problem) =>
  rule === problem.rule &&
  (rule === 'no-unregistered' ? [problem.path[0], problem.path[1]] : [problem.path[0]]).every(
    (name) => namesIn(message).includes(name),
  );

function expectNoFalseAlarm({ reports, atLookups, problems, outcomes, text }, isStatic) {
  for (const report of reports) {
    // If a part is hidden, the loop that is seen may be another one of the same tangle.
    const isTrue = (each) =>
      isAbout(report, each) ||
      (!isStatic && report.rule === 'no-cycle' && each.rule === report.rule);
    expect(problems.some(isTrue), `${report.message}\n${text}`).to.equal(true);
  }
  for (const { rule, line, message } of atLookups) {
    const outcome = outcomes[line - FIRST_LOOKUP];
    if (rule === 'no-unregistered')
      expect(outcome, `${message}\n${text}`).to.equal('ERR_NOT_REGISTERED');
    else expect(outcome, `${message}\n${text}`).to.be.a('string');
  }
}

function expectEveryFault({ reports, atLookups, problems, outcomes, opaque, text }, program) {
  expect(opaque, text).to.deep.equal([]);
  for (const problem of problems)
    expect(
      reports.some((each) => isAbout(each, problem)),
      `${problem.path}\n${text}`,
    ).to.equal(true);
  for (const [at, outcome] of outcomes.entries()) {
    const rules = atLookups
      .filter(({ line }) => line === FIRST_LOOKUP + at)
      .map(({ rule }) => rule);
    if (!program.services[at].isRegistered) expect(rules, text).to.include('no-unregistered');
    const mayBeBuilt = program.isStarted || text.includes('unitOfWork(');
    if (outcome === 'ERR_ASYNC' && !mayBeBuilt) expect(rules, text).to.include('no-sync-resolve');
  }
}

describe('the graph rules on generated programs', () => {
  /** Gives the rules that have reported something, to show that the programs have faults of each kind. */
  async function check(programs, judge) {
    const seen = new Set();
    const property = fc.asyncProperty(programs, async (program) => {
      const observed = await observe(program);
      judge(observed, program);
      for (const { rule } of [...observed.reports, ...observed.atLookups]) seen.add(rule);
    });
    await fc.assert(property, fuzz(150));
    return [...seen];
  }

  it('find every fault of static wiring, and nothing else', async () => {
    const rules = await check(staticPrograms, (observed, program) => {
      expectNoFalseAlarm(observed, true);
      expectEveryFault(observed, program);
    });
    expect(rules).to.have.members(GRAPH_RULES);
  });

  it('raise no false alarm where part of the wiring is dynamic', async () => {
    const rules = await check(dynamicPrograms, (observed) => expectNoFalseAlarm(observed, false));
    expect(rules).to.have.members(GRAPH_RULES);
  });
});
