/**
 * The first stage of the analysis: finds all resolvers, their registrations, and their other uses.
 */

import { groupBy, lazily } from '../../source/collections.js';
import { failureOf, isSource, shown } from '../../source/files.js';
import type { Neighbours } from '../../source/neighbours.js';
import { takesRest } from '../../source/parameters.js';
import type { Project, SourceFile } from '../../source/project.js';
import { scopeIn } from '../../source/scopes.js';
import { identifierIn, patternOf, plainParameters } from '../../source/syntax.js';
import { thingAt } from '../../source/things.js';
import { Calls } from './calls.js';
import { isReadElsewhere } from './fields.js';
import { functionAt } from './functions.js';
import { Library } from './library.js';
import { type Receiver, Receivers } from './receivers.js';
import type { Registration } from './registrations.js';
import { Sharing } from './sharing.js';
import { Sight } from './sight.js';
import { Tests } from './tests.js';
import { type Handover, Uses } from './uses.js';
import { namesInValues } from './values.js';

/** A file that does not match this can get a resolver only from another of the user's files. */
const HAS_OWN_ACCESS = /['"]fluent-di['"/]|\$resolver/;
const MAY_BE_MODULE = /\.(register|use|autowired)\s*[(<]/;

/**
 * A parameter counts as a resolver only if its type says so, or if we have seen one passed to it.
 */
const isResolver = ({ kind, sources, type = 'resolver' }: Receiver): boolean =>
  kind !== 'parameter' || !!sources.size || type === 'resolver';

export class Survey {
  readonly receivers = new Receivers();
  readonly uses = new Uses();
  readonly calls: Calls;
  readonly neighbours: Neighbours;
  readonly tests: Tests;
  /** The files that could use a resolver but cannot be analysed, each with the reason. */
  readonly unread = new Map<string, string>();
  /**
   * The files that the user named, and those that they pass a resolver to. Only these may be
   * edited.
   */
  readonly ownFiles: Set<SourceFile>;
  readonly project: Project;
  readonly namesInValues = lazily(() => namesInValues(this));
  readonly #sight: Sight;
  readonly #sharing = new Sharing(this.receivers);
  readonly #scanned = new Set<SourceFile>();
  readonly #failures = new Map<SourceFile, unknown>();
  /** The scanned files whose exports still have to be checked for resolvers. */
  readonly #exporters = new Set<SourceFile>();

  /**
   * If `named` is empty, all scanned files except tests count as named. Throws if a named file, or
   * a class that it registers, cannot be read.
   */
  constructor(project: Project, named: SourceFile[], neighbours: Neighbours) {
    const library = new Library(this.receivers, this.uses);
    this.project = project;
    this.neighbours = neighbours;
    this.tests = new Tests(project, neighbours);
    this.calls = new Calls(this.receivers, this.uses, library);
    this.#sight = new Sight(this.receivers, this.uses, library);

    for (const file of named) this.#scan(file);
    const withAccess = new Set(neighbours.matching(HAS_OWN_ACCESS));
    const wanted = new RegExp(`${HAS_OWN_ACCESS.source}|${MAY_BE_MODULE.source}`);
    for (const path of neighbours.matching(wanted)) this.#tryToScan(path, withAccess.has(path));
    this.#followAll();
    this.#noteLostModules();
    this.#noteLostFields();
    this.#openRoots();
    this.ownFiles = this.#withModules(
      named.length ? named : [...this.#scanned].filter(({ path }) => !this.tests.has(path)),
    );
  }

  /**
   * The registrations. A call that provides no service is taken to be some other object's
   * `register`.
   */
  registrations(): Registration[] {
    return this.calls.registrations.filter(
      ({ maker, gives, receiver }) =>
        (maker ?? gives) && (receiver.type !== 'other' || receiver.sources.size),
    );
  }

  /**
   * The `decorate` calls. Fastify has that method too, so the receiver must be known to be a
   * resolver.
   */
  decorators(): Registration[] {
    return this.calls.decorators.filter(
      ({ maker, receiver: { type = 'resolver', sources } }) =>
        maker && (type === 'resolver' || sources.size),
    );
  }

  /** The paths of the files that make a resolver, or do something with one. */
  filesInWiring(): Set<string> {
    const { calls, passages, losses, fetches } = this.uses;
    const uses = [...calls, ...passages, ...losses, ...fetches].filter(({ receiver }) =>
      isResolver(receiver),
    );
    const places = [
      ...uses.map(({ at }) => at),
      ...passages.map(({ fn }) => fn),
      ...this.namesInValues(),
      ...this.registrations().map(({ first }) => first),
      ...this.receivers.all.flatMap(({ kind, at }) => (kind !== 'parameter' && at) || []),
    ];
    return new Set(places.map(({ scope }) => scope.file.path));
  }

  /**
   * Scans a file once. If it registers a class that cannot be read, every call throws that error.
   */
  #scan(file: SourceFile): void {
    if (this.#failures.has(file)) throw this.#failures.get(file);
    if (this.#scanned.has(file)) return;
    this.#scanned.add(file);
    this.#exporters.add(file);
    try {
      this.calls.scan(file);
    } catch (error) {
      this.#failures.set(file, error);
      throw error;
    }
    this.#sight.scan(file);
  }

  #tryToScan(path: string, isNeeded = true): void {
    const scan = (): void => this.#scan(this.project.read(path));
    const why = isSource(path) ? failureOf(scan) : `${shown(path)} is not JavaScript or TypeScript`;
    if (why && isNeeded && !this.tests.has(path)) this.unread.set(path, why);
  }

  /**
   * Repeats until nothing new is found, since following one call or export can reveal another
   * resolver.
   */
  #followAll(): void {
    let isDone = false;
    while (!isDone) {
      const count = this.#scanned.size;
      for (const { path } of this.receivers.homes) this.#tryToScan(path);
      this.#followExports();
      const busy = new Set(this.registrations().map(({ receiver }) => receiver));
      const sure = this.uses.take(({ receiver }) => isResolver(receiver) || busy.has(receiver));
      for (const each of sure) this.#follow(each);
      isDone = !sure.length && count === this.#scanned.size;
    }
  }

  #followExports(): void {
    for (const file of this.#exporters) {
      this.#exporters.delete(file);
      if (!this.#sharing.update(file)) continue;
      for (const path of this.neighbours.importersOf(file.path)) {
        this.#tryToScan(path);
        const importer = this.project.files.get(path);
        if (importer) this.#exporters.add(importer);
      }
    }
  }

  #follow({ receiver, at, callee, index }: Handover): void {
    const fn = functionAt(callee);
    if (!fn) {
      const isConsole =
        callee.node.type === 'MemberExpression' && identifierIn(callee.node.object) === 'console';
      if (!isConsole) this.uses.lose(receiver, at, 'it is given to a function that cannot be read');
      return;
    }
    this.#scan(fn.scope.file);
    const parameter = plainParameters(fn.node)[index];
    const pattern = parameter && { node: patternOf(parameter), scope: scopeIn(fn.node, fn.scope) };
    const inner = pattern && this.receivers.ofThing(thingAt(pattern));
    if (inner) {
      inner.sources.add(receiver);
      inner.isConditional ||= at.isConditional;
      this.uses.passages.push({ receiver, at, fn, inner });
    } else if (parameter || takesRest(fn))
      this.uses.lose(receiver, at, 'it is given to a parameter that has no plain name');
  }

  #noteLostModules(): void {
    for (const { path, at } of this.#sight.lostModules) {
      for (const receiver of this.#sharing.sharedBy(path))
        this.uses.lose(receiver, at, 'the module that exports it is not read by plain imports');
    }
    for (const { receiver, at } of this.#sharing.unfollowedImports(this.project, this.neighbours))
      this.uses.lose(receiver, at, 'this import may give it, and does not lead to a source file');
  }

  #noteLostFields(): void {
    for (const { receiver, at, slot } of this.#sight.stores) {
      if (isResolver(receiver) && isReadElsewhere(slot, this.neighbours))
        this.uses.lose(receiver, at, 'it is kept in a field that is not private');
    }
  }

  /**
   * Marks every root as `open` if a file cannot be read, or if a lost resolver could be any of
   * them.
   */
  #openRoots(): void {
    const isAny = (receiver: Receiver, seen = new Set<Receiver>()): boolean =>
      !seen.has(receiver) &&
      (!!receiver.isAny || [...receiver.sources].some((each) => isAny(each, seen.add(receiver))));
    if (!this.unread.size && !this.uses.losses.some(({ receiver }) => isAny(receiver))) return;
    for (const each of this.receivers.all) if (each.kind === 'root') each.traits.add('open');
  }

  #withModules(files: SourceFile[]): Set<SourceFile> {
    const passages = this.uses.passages.filter(({ receiver }) => !receiver.isAny);
    const byFile = groupBy(passages, ({ at }) => at.scope.file);
    const all = new Set(files);
    for (const file of all) for (const { fn } of byFile.get(file) ?? []) all.add(fn.scope.file);
    return all;
  }
}
