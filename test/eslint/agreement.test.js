// The lint rules only read a program, while `validate` and the resolver run it. They must find the
// same faults.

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

/** Lints a generated program and runs it. Returns the lint reports and the real problems. */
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

/**
 * Whether a report is about a problem. Only the faulty service is compared, because it may be in
 * several cycles, or depend on two scoped services.
 */
const isAbout = ({ rule, message }, problem) =>
  rule === problem.rule &&
  (rule === 'no-unregistered' ? [problem.path[0], problem.path[1]] : [problem.path[0]]).every(
    (name) => namesIn(message).includes(name),
  );

function expectNoFalseAlarm({ reports, atLookups, problems, outcomes, text }, isStatic) {
  for (const report of reports) {
    // If part of the wiring is hidden, the rule may report another cycle among the same services.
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
  /**
   * Returns the rules that reported something, to prove that the programs had each kind of fault.
   */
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

  it('report exactly the faults that validate and resolve find in static wiring', async () => {
    const rules = await check(staticPrograms, (observed, program) => {
      expectNoFalseAlarm(observed, true);
      expectEveryFault(observed, program);
    });
    expect(rules).to.have.members(GRAPH_RULES);
  });

  it('report no false fault when part of the wiring is dynamic', async () => {
    const rules = await check(dynamicPrograms, (observed) => expectNoFalseAlarm(observed, false));
    expect(rules).to.have.members(GRAPH_RULES);
  });
});
