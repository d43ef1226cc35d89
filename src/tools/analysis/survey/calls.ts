/**
 * Collects the calls of resolver methods in a file, in source order, and builds `Registration`s
 * from them.
 */

import { isForeign } from '../../source/own.js';
import type { SourceFile } from '../../source/project.js';
import type { Code } from '../../source/scopes.js';
import { type Ast, identifierIn, isMethodCall, methodOf, offsetOf } from '../../source/syntax.js';
import { type Thing, thingAt } from '../../source/things.js';
import { visitsOf } from '../../source/walking.js';
import { bodyOf } from './functions.js';
import { mayBeAnyClass } from './identity.js';
import { helperAt, type Library } from './library.js';
import { isMethod, type Receiver, type Receivers, STEP, type Trait } from './receivers.js';
import { addStep, begin, decoration, type Registration, type Step } from './registrations.js';
import { type Call, hiddenBy, UNNAMED, type Uses } from './uses.js';

const TRAITS = new Map<string, Trait>([
  ['autowired', 'autowired'],
  ['setNameTransformer', 'transformed'],
  ['setDefaultFactory', 'ruled'],
]);

/**
 * For these methods, we even read a package's declarations to see whether the object is a resolver.
 */
const CHANGES = /^(register|replace|merge|decorate)$/;

export class Calls {
  readonly registrations: Registration[] = [];
  readonly decorators: Registration[] = [];
  /** The calls of `use()`. */
  readonly modules: Step[] = [];
  /**
   * `built`: names passed to `build()` with arguments. `probed`: names that the program can do
   * without, as in `tryResolve(X)` or `optional(X)`.
   */
  readonly built = new Set<Thing | undefined>();
  readonly probed = new Set<Thing | undefined>();
  readonly #receivers: Receivers;
  readonly #uses: Uses;
  readonly #library: Library;

  constructor(receivers: Receivers, uses: Uses, library: Library) {
    this.#receivers = receivers;
    this.#uses = uses;
    this.#library = library;
  }

  scan(file: SourceFile): void {
    const visits = visitsOf(file);
    for (const { node, scope } of visits)
      if (node.type === 'AssignmentExpression') this.#noteAssignment({ node, scope });
    const open = new Map<Receiver, Registration>();
    const calls = visits.filter(({ node }) => node.type === 'CallExpression');
    for (const visit of calls.sort((a, b) => offsetOf(a.node) - offsetOf(b.node))) {
      const { scope } = visit;
      const { callee, arguments: args } = visit.node as Ast.CallExpression;
      if (isMethodCall(visit.node) && isMethod(methodOf(visit.node)))
        this.#noteMethod(visit as Step, open);
      else if (args[0] && helperAt({ node: callee, scope }) === 'optional')
        this.probed.add(thingAt({ node: args[0], scope }));
    }
  }

  #noteAssignment({ node: { left, right }, scope }: Code<Ast.AssignmentExpression>): void {
    const isSlot =
      left.type === 'Identifier' ||
      (left.type === 'MemberExpression' && left.object.type === 'ThisExpression');
    const start = this.#receivers.startOf(right);
    if (!isSlot || !/^(Call|New|Await)Expression$|^Identifier$/.test(start.type)) return;
    // `app = app.register(…)` and `app = undefined` do not tell us which resolver `app` is.
    const name = identifierIn(start);
    if (name === 'undefined' || (name && name === identifierIn(left))) return;
    this.#receivers.assigned.set(this.#receivers.slotAt({ node: left, scope }), {
      node: right,
      scope,
    });
  }

  #noteMethod(at: Step, open: Map<Receiver, Registration>): void {
    const { node, scope } = at;
    const method = methodOf(node);
    const start = { node: this.#receivers.startOf(node.callee.object), scope };
    if (!CHANGES.test(method) && !STEP.test(method) && isForeign(start)) return;
    const receiver = this.#receivers.at({ node: node.callee.object, scope });
    if (!receiver) return;
    const args = node.arguments.map((each) => ({ node: each, scope }));
    const call = { receiver, at, method, args };
    this.#library.noteCall(call);
    const [first] = args;
    if (first && /^(tryResolve|contains|refOptional)$/.test(method))
      this.probed.add(thingAt(first));

    if (STEP.test(method)) this.#noteStep(at, receiver, open.get(receiver));
    else if (first && (method === 'register' || method === 'replace')) {
      const registration = begin(at, receiver);
      if (!registration.name || mayBeAnyClass(registration.name))
        this.#uses.lose(receiver, at, UNNAMED, hiddenBy(method));
      open.set(receiver, registration);
      this.registrations.push(registration);
    } else this.#noteOther(call);
  }

  #noteStep(step: Step, receiver: Receiver, registration: Registration | undefined): void {
    if (registration) addStep(registration, step);
    const first = registration?.first;
    const isTogether =
      first?.branch === step.branch && first && bodyOf(first.scope) === bodyOf(step.scope);
    if (!isTogether)
      this.#uses.lose(receiver, step, 'this step does not always follow one register()');
  }

  #noteOther(call: Call): void {
    const { receiver, method, args } = call;
    const at = call.at as Step;
    const [first] = args;
    this.#uses.calls.push(call);
    const trait = TRAITS.get(method);
    const isOff = first?.node.type === 'Literal' && !first.node.value;
    if (trait && !isOff) receiver.traits.add(trait);
    if (!first) return;
    if (method === 'decorate') this.decorators.push(decoration(at, receiver));
    if (method === 'build' && args.length > 1) this.built.add(thingAt(first));
    if (method === 'use') this.modules.push(at);
    // A promise of a resolver is treated as the resolver, so `then` passes the resolver to its
    // callback.
    if (method === 'use' || method === 'then')
      this.#uses.hand({ receiver, at, callee: first, index: 0 });
  }
}
