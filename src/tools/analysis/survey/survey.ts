/** The first stage: what is registered where, and which functions a resolver is passed to. */

import { attempt, isOwnSource } from '../../source/files.js';
import { ownThingAt } from '../../source/own.js';
import type { Project, SourceFile } from '../../source/project.js';
import { type Code, scopeIn } from '../../source/scopes.js';
import {
  type Ast,
  constructorsOf,
  type FunctionNode,
  identifierIn,
  isClassNode,
  isFunctionNode,
  isMethodCall,
  methodOf,
  type Node,
  offsetOf,
  patternOf,
  plainParameters,
  unwrapped,
} from '../../source/syntax.js';
import { ownExportOf, type Thing, thingAt } from '../../source/things.js';
import { type Visit, visitsOf } from '../../source/walking.js';
import { LOADERS, type Receiver, Receivers, STEP, type Trait } from './receivers.js';
import { addStep, begin, decoration, type Registration, type Step } from './registrations.js';

/** A call that gives a resolver, or what may be one, to a function. */
interface Handover {
  receiver: Receiver;
  at: Visit;
  callee: Code;
  index: number;
}

const TRAITS = new Map<string, Trait>([
  ['autowired', 'autowired'],
  ['setNameTransformer', 'transformed'],
  ['setDefaultFactory', 'ruled'],
]);

/** A file without any of this has nothing to say about a resolver. */
const MAY_WIRE = /fluent-di|\.(register|use|autowired)\s*[(<]/;

function functionAt({ node: outer, scope }: Code): Code<FunctionNode> | undefined {
  const node = unwrapped(outer);
  const code = isFunctionNode(node)
    ? { node, scope }
    : attempt(() => thingAt({ node, scope }))?.code;
  if (!code || !isOwnSource(code.scope.file.path)) return undefined;
  if (isFunctionNode(code.node)) return { node: code.node, scope: code.scope };
  const [fn] = isClassNode(code.node) ? constructorsOf(code.node) : [];
  return fn && { node: fn, scope: scopeIn(code.node, code.scope) };
}

export class Survey {
  readonly receivers = new Receivers();
  /** The files that were named, and the modules that those pass a resolver to. Only these are changed. */
  readonly ownFiles: Set<SourceFile>;
  /** The calls of `use()`. */
  readonly uses: Step[] = [];
  /** Names that are given arguments by `build()`, and names that something takes only if they are there. */
  readonly built = new Set<Thing | undefined>();
  readonly probed = new Set<Thing | undefined>();
  readonly #found: Registration[] = [];
  readonly #decorators: Registration[] = [];
  readonly #scanned = new Set<SourceFile>();
  #handovers: Handover[] = [];
  readonly #calls: [from: SourceFile, to: SourceFile][] = [];

  constructor(project: Project, files: SourceFile[]) {
    this.ownFiles = new Set(files);
    for (const file of files) this.#scan(file);
    for (const file of project.search(files, MAY_WIRE)) attempt(() => this.#scan(file));
    this.#followAll();
    for (const file of this.ownFiles) {
      for (const [from, to] of this.#calls) if (from === file) this.ownFiles.add(to);
    }
  }

  /** Without a provider, it is some other method of that name. */
  registrations(): Registration[] {
    return this.#found.filter(
      ({ maker, gives, receiver }) =>
        (maker ?? gives) && (receiver.type !== 'other' || receiver.sources.size),
    );
  }

  /** Fastify has a `decorate` too, so a parameter counts only if it is known to be a resolver. */
  decorators(): Registration[] {
    return this.#decorators.filter(
      ({ maker, receiver: { type = 'resolver', sources } }) =>
        maker && (type === 'resolver' || sources.size),
    );
  }

  #scan(file: SourceFile): void {
    if (this.#scanned.has(file)) return;
    this.#scanned.add(file);
    const open = new Map<Receiver, Registration>();
    const visits = visitsOf(file).filter(({ node }) =>
      /^(Call|New|Assignment)Expression$/.test(node.type),
    );
    for (const visit of visits.sort((a, b) => offsetOf(a.node) - offsetOf(b.node))) {
      const { node, scope } = visit;
      if (node.type === 'AssignmentExpression') this.#noteAssignment({ node, scope });
      else if (!isMethodCall(node) || !this.#noteStep(visit as Step, open))
        this.#noteArguments(visit as Visit<Ast.CallExpression>);
    }
  }

  #noteAssignment({ node: { left, right }, scope }: Code<Ast.AssignmentExpression>): void {
    const isSlot =
      left.type === 'Identifier' ||
      (left.type === 'MemberExpression' && left.object.type === 'ThisExpression');
    const start = this.receivers.startOf(right);
    if (!isSlot || !/^(Call|New|Await)Expression$|^Identifier$/.test(start.type)) return;
    // `app = app.register(…)` says nothing new.
    if (left.type === 'Identifier' && identifierIn(start) === left.name) return;
    this.receivers.assigned.set(this.receivers.slotAt({ node: left, scope }), {
      node: right,
      scope,
    });
  }

  /** Says whether it is a call of a resolver's. */
  #noteStep(step: Step, open: Map<Receiver, Registration>): boolean {
    const { node, scope } = step;
    const method = methodOf(node);
    const isKnown =
      /^(register|replace|decorate|use|build|tryResolve|contains)$/.test(method) ||
      TRAITS.has(method);
    const receiver =
      (isKnown || (open.size && STEP.test(method))) &&
      this.receivers.at({ node: node.callee.object, scope });
    if (!receiver) return false;
    const argument = node.arguments[0] && { node: node.arguments[0], scope };
    const [trait, current] = [TRAITS.get(method), open.get(receiver)];
    const isOff = argument?.node.type === 'Literal' && !argument.node.value;
    if (trait && !isOff) receiver.traits.add(trait);
    if (current && STEP.test(method)) addStep(current, step);
    if (!argument) return true;

    if (method === 'register' || method === 'replace') {
      const registration = begin(step, receiver);
      if (!registration.name) receiver.traits.add('open');
      open.set(receiver, registration);
      this.#found.push(registration);
    } else if (method === 'decorate') {
      this.#decorators.push(decoration(step, receiver));
    } else if (method === 'use') {
      this.uses.push(step);
      this.#handovers.push({ receiver, at: step, callee: argument, index: 0 });
    } else if (method === 'build' && node.arguments.length > 1) this.built.add(thingAt(argument));
    else if (/^(tryResolve|contains|refOptional)$/.test(method)) this.probed.add(thingAt(argument));
    return true;
  }

  #noteArguments(at: Visit<Ast.CallExpression | Ast.NewExpression>): void {
    const { node, scope } = at;
    const callee = { node: node.callee, scope };
    const helper = ownExportOf(node.arguments.length ? ownThingAt(callee) : undefined);
    for (const [index, argument] of node.arguments.entries()) {
      if (helper === 'optional') this.probed.add(thingAt({ node: argument, scope }));
      const receiver = this.#receiverIn({ node: argument, scope });
      if (receiver && LOADERS.test(helper)) receiver.traits.add('open');
      else if (receiver && !helper) this.#handovers.push({ receiver, at, callee, index });
    }
  }

  #receiverIn(code: Code): Receiver | undefined {
    const start = this.receivers.startOf(code.node);
    const named: Node = 'callee' in start ? start.callee : start;
    const isField = named.type === 'MemberExpression' && named.object.type === 'ThisExpression';
    const isOwn = isField || isMethodCall(start) || ownThingAt({ node: named, scope: code.scope });
    return isOwn ? attempt(() => this.receivers.at(code)) : undefined;
  }

  /** Following one call may show that another passes a resolver. */
  #followAll(): void {
    let isDone = false;
    while (!isDone) {
      const count = this.#scanned.size;
      for (const file of this.receivers.homes) attempt(() => this.#scan(file));
      const busy = new Set(this.registrations().map(({ receiver }) => receiver));
      const isSure = ({ receiver }: Handover): boolean =>
        receiver.kind !== 'parameter' ||
        !!receiver.sources.size ||
        busy.has(receiver) ||
        receiver.type === 'resolver';
      const sure = this.#handovers.filter(isSure);
      this.#handovers = this.#handovers.filter((each) => !isSure(each));
      for (const each of sure) this.#follow(each);
      isDone = !sure.length && count === this.#scanned.size;
    }
  }

  #follow({ receiver, at, callee, index }: Handover): void {
    const fn = functionAt(callee);
    if (!fn) {
      const isConsole =
        callee.node.type === 'MemberExpression' && identifierIn(callee.node.object) === 'console';
      if (!isConsole) receiver.traits.add('open');
      return;
    }
    this.#scan(fn.scope.file);
    const parameter = plainParameters(fn.node)[index];
    const pattern = parameter && { node: patternOf(parameter), scope: scopeIn(fn.node, fn.scope) };
    const inner = pattern && this.receivers.ofThing(thingAt(pattern));
    if (inner) {
      inner.sources.add(receiver);
      inner.isConditional ||= at.isConditional;
      this.#calls.push([at.scope.file, fn.scope.file]);
    } else if (fn.node.params.length) receiver.traits.add('open');
  }
}
