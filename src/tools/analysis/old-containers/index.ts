/**
 * Reads a tsyringe or InversifyJS container from the files that set it up, and finds its uses in
 * the rest of the project. No user code is executed: a "run" here is a simulation by `Runner`.
 */

import { libraryOf } from '../../source/exports.js';
import { classThing } from '../../source/fields.js';
import { attempt, isOwnSource, isSource, refusal } from '../../source/files.js';
import { filesLoadedBy, loadsOf, runOrder } from '../../source/loading.js';
import { isTest } from '../../source/own.js';
import { filesBeside } from '../../source/packages.js';
import { locate, type Project, type SourceFile } from '../../source/project.js';
import { type Code, topScope } from '../../source/scopes.js';
import { isClassNode, type Node } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { type Census, isInBinding, takeCensus, UNREACHED } from './census.js';
import { isForTests, runEntries } from './entries.js';
import { calleeOf, Holders } from './holders.js';
import { Inversify } from './inversify.js';
import { Ledger } from './ledger.js';
import { type Dialect, type Entry, Unclear } from './model.js';
import { isOnlyTest, referencesIn } from './references.js';
import { Runner } from './runner.js';
import { Tsyringe } from './tsyringe.js';
import { versionDoubts } from './versions.js';

export interface OldContainer extends Census {
  dialect: Dialect;
  /** The bindings and the statements of the set-up, in the order in which they run. */
  entries: Entry[];
  /** The files that the user named. `firstFiles` are those of them with which a run began. */
  named: SourceFile[];
  firstFiles: SourceFile[];
  /** The named files and all that they load, in load order. */
  files: SourceFile[];
  /**
   * The classes declared in `files`. `otherClasses` are the decorated classes of all other files.
   */
  classes: Thing[];
  otherClasses: Thing[];
  /** The files outside `files` that use the container while they load, as a script does. */
  programs: Set<SourceFile | undefined>;
  hasChildren: boolean;
  /**
   * Whether an expression is the container. `callsContainer`: whether it calls a function that uses
   * it.
   */
  isContainer(node: Node): boolean;
  callsContainer(code: Code): boolean;
  isInBinding(visit: Visit): boolean;
  /** Whether running a node leads to a binding. */
  binds(node: Node): boolean;
}

export const topOf = (file: SourceFile): Code => ({ node: file.program, scope: topScope(file) });

function closureOf(files: SourceFile[]): SourceFile[] {
  const all = new Set<SourceFile>();
  for (const file of files)
    for (const each of runOrder(file, (other) => all.has(other))) all.add(each);
  return [...all];
}

/**
 * Throws if an imported source file cannot be read, because any loaded file might bind something.
 */
function refuseUnreadableImports(from: SourceFile): void {
  for (const { specifier, file } of loadsOf(from)) {
    const path = !file && !libraryOf(specifier) && locate(from, specifier);
    if (path && isOwnSource(path)) from.project.read(path);
  }
}

/**
 * Asks about imports that load bindings and stand below a binding. An ES module runs its imports
 * first, but CommonJS runs them in place, so the order is uncertain.
 */
function lateImportsOf(from: SourceFile, binding: Set<Node>): Unclear[] {
  const first = from.program.body.find((statement) => binding.has(statement));
  const binds = (file: SourceFile): boolean =>
    closureOf([file]).some(({ program }) => binding.has(program));
  const text =
    'this loads bindings, and stands below one. They are written as if it stood at the top, so check any name that both bind.';
  return loadsOf(from)
    .filter(({ statement, file }) => first && statement.start > first.start && file && binds(file))
    .map(({ statement }) => new Unclear({ node: statement, scope: topScope(from) }, text));
}

export const importsLibrary = (file: SourceFile, library: string): boolean =>
  [...topScope(file).value.values()].some(({ from }) => from?.specifier === library);

function dialectOf(files: SourceFile[]): Dialect | undefined {
  const [dialect, other] = [new Tsyringe(), new Inversify()].filter(({ library }) =>
    files.some((file) => importsLibrary(file, library)),
  );
  if (other)
    throw refusal(
      'These files use both tsyringe and InversifyJS. Name the files of one container.',
    );
  return dialect;
}

/**
 * Reads all source files in the packages of `named`. Also returns a question for each unreadable
 * file that may use the container.
 */
function readPackages(project: Project, named: SourceFile[]): [SourceFile[], Unclear[]] {
  const files: SourceFile[] = [];
  const doubts: Unclear[] = [];
  for (const path of filesBeside(
    project,
    named.map((file) => file.path),
  )) {
    const file = isSource(path) && attempt(() => project.read(path));
    const blank = file || { ...project.parse('blank.ts', ''), path };
    const text = file ? '' : String(project.host.bytesOf(path)).replaceAll('\0', '');
    if (file) files.push(file);
    else if (
      /tsyringe|inversify|container\b/i.test(text.replace(/<style[\s\S]*|class="[^"]*"/g, '')) &&
      !isTest(blank)
    )
      doubts.push(
        new Unclear(
          topOf(blank),
          'this file cannot be read, and may use the container. Look through it by hand.',
        ),
      );
  }
  return [files, doubts];
}

/**
 * Finds the decorated classes that the run did not load. Such a class may register itself, as it
 * would on any import. If it registers any other name, that becomes a question.
 */
function declareOthers(files: SourceFile[], runner: Runner, dialect: Dialect): Thing[] {
  const others = files
    .filter((file) => !isOnlyTest(file))
    .flatMap(visitsOf)
    .flatMap(
      ({ node, scope }) =>
        (isClassNode(node) && node.decorators.length && classThing({ node, scope })) || [],
    )
    .filter((type) => !runner.classes.has(type));
  for (const type of others) {
    const ledger = new Ledger();
    const setup = { ledger, lookupsIn: () => [], load: (module: Code) => module };
    ledger.uncertainly(UNREACHED, () => ledger.askIfUnclear(() => dialect.declare(type, setup)));
    runner.ledger.entries.push(...ledger.bindings.filter(({ name }) => name !== type));
  }
  return others;
}

export function readOldContainer(project: Project, named: SourceFile[]): OldContainer {
  const closure = closureOf(named);
  closure.forEach(refuseUnreadableImports);
  const [beside, unreadable] = readPackages(project, named);
  const dialect = dialectOf(closure);
  if (!dialect)
    throw refusal(
      'These files use neither tsyringe nor InversifyJS. Name the files that set up your container.',
    );

  const all = [...new Set([...closure, ...beside])];
  const references = referencesIn(project);
  for (const file of all) references.include(file);
  const holders = new Holders(references, all);
  const uses = [...holders.uses.values()];
  const changes = uses.filter(({ method }) => !dialect.readers.test(method));
  const binding = references.leadingTo([
    ...changes.map(({ call }) => call),
    ...holders.creationsOf('root'),
  ]);
  const runner = new Runner(dialect, holders, binding);
  const around = { references, holders, runner, binding };

  const imported = new Set(closure.flatMap(filesLoadedBy));
  const firstFiles: SourceFile[] = [];
  for (const file of [...named.filter((each) => !imported.has(each)), ...named]) {
    if (runner.files.has(file)) continue;
    firstFiles.push(file);
    runner.runFile(file);
  }
  const aboutEntries = runEntries(named, around);
  const otherClasses = declareOthers(all, runner, dialect);
  const census = takeCensus(all, around, dialect);

  const [first] = firstFiles as [SourceFile];
  const aboutVersions = versionDoubts(dialect.library, first).map(
    (text) => new Unclear(topOf(first), text),
  );
  const lateImports = [...runner.files].flatMap((file) => lateImportsOf(file, binding));
  const using = references.leadingTo(uses.map(({ call }) => call));
  const children = [
    ...uses.flatMap(({ method, call }) => (/^createChild/.test(method) ? call : [])),
    ...holders.creationsOf('child'),
  ];
  return {
    ...census,
    questions: [
      ...aboutVersions,
      ...unreadable,
      ...lateImports,
      ...aboutEntries,
      ...census.questions,
    ],
    dialect,
    entries: runner.ledger.entries,
    named,
    firstFiles,
    files: [...runner.files],
    classes: [...runner.classes],
    otherClasses,
    programs: new Set(all.filter((file) => !runner.files.has(file) && using.has(file.program))),
    hasChildren: children.some((each) => !isForTests(each, references)),
    isContainer: (node) => holders.isContainer(node),
    callsContainer: ({ node, scope }) =>
      (node.type === 'CallExpression' || node.type === 'NewExpression') &&
      using.has(calleeOf({ node, scope })?.node as Node),
    isInBinding: (visit) => isInBinding(visit, runner),
    binds: (node) => binding.has(node),
  };
}
