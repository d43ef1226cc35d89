/**
 * Writes the registrations and statements of the new file, in the old set-up's order and under its
 * conditions.
 */

import { basename, dirname, relative } from 'node:path';
import type { OldContainer } from '../../analysis/old-containers/index.js';
import {
  type Arm,
  isStatement,
  orUnclear,
  type Source,
  type Statement,
  Unclear,
} from '../../analysis/old-containers/model.js';
import { excerptOf } from '../../analysis/old-containers/sources.js';
import { acts, variablesIn } from '../../analysis/old-containers/statements.js';
import { distinct, groupBy } from '../../source/collections.js';
import { slashed } from '../../source/files.js';
import type { SourceFile } from '../../source/project.js';
import { isClassNode, type Node } from '../../source/syntax.js';
import { isBuiltAtOnce, labelOf, type Plan, type Service } from '../planning/model.js';
import { leadOf } from './comments.js';
import type { Copy } from './copier.js';
import type { Question, Questions } from './questions.js';
import { AT_ONCE, Chain, type Tools } from './steps.js';

/** The lines for one registration or statement, with its enclosing conditions and its heading. */
export interface Item {
  lines: (string | Question)[];
  arms: Arm[];
  title: string;
}

export interface Body {
  items: Item[];
  /** The text of each condition. */
  tests: Map<Source, string>;
  /** Copied declarations that do not belong at any position among the items. */
  unplaced: string[];
  /** The statements that the user is asked about. */
  asked: Set<Node>;
  registrations: number;
}

export interface Setting {
  old: OldContainer;
  plan: Plan;
  file: SourceFile;
  tools: Tools;
  questions: Questions;
  /**
   * Whether a statement must be copied or asked about. Top-level statements of a file that the new
   * file imports still run by themselves.
   */
  isPending(statement: Statement): boolean;
}

function subjectOf({ old: { name, provider, at } }: Service): string {
  const type =
    provider?.kind === 'class' && provider.type !== name ? ` (${provider.type.name})` : '';
  return name ? labelOf(name) + type : excerptOf(at);
}

/**
 * Whether a registration can be moved up to the other classes that no call binds. Order matters
 * only for tags and `replace`.
 */
const isFree = ({ old, tags, naming }: Service): boolean =>
  !old.at.frame && old.provider?.kind === 'class' && !tags.size && naming !== 'replace';

class BodyWriter {
  readonly #setting: Setting;
  readonly #tests = new Map<Source, string>();
  readonly #chains = new Map<Service, string | Unclear>();
  readonly #placed = new Set<Copy>();
  readonly #asked = new Set<Node>();
  /** A value tagged `AT_ONCE` has been registered, but no line has built it yet. */
  #isWaiting = false;

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  write(): Body {
    const { old, plan, tools } = this.#setting;
    for (const service of plan.services) this.#chains.set(service, this.#chainOf(service));
    this.#bringUsers();

    const byBinding = new Map(plan.services.map((service) => [service.old, service]));
    const first = plan.services.filter((service) => isFree(service) || service.order < 0);
    const items = [
      ...[...groupBy(first, (service) => this.#titleOf(service)).values()]
        .flat()
        .map((each) => this.#serviceItem(each)),
      ...old.entries.flatMap((entry) => {
        if (isStatement(entry)) return this.#statementItem(entry);
        const service = byBinding.get(entry) as Service;
        return isFree(service) ? [] : this.#serviceItem(service);
      }),
    ].filter(({ lines }) => lines.length);
    if (
      plan.services.some(
        (each) => isBuiltAtOnce(each) && typeof this.#chains.get(each) === 'string',
      )
    )
      items.push({
        lines: [tools.layout.comment('The old set-up built these as it went.'), this.#buildLine()],
        arms: [],
        title: '',
      });

    const unplaced = tools.copier.statements.values().filter((copy) => !this.#placed.has(copy));
    return {
      items,
      tests: this.#tests,
      unplaced: unplaced.flatMap(({ text }) => text || []).reverse(),
      asked: this.#asked,
      registrations: [...this.#chains.values()].filter((chain) => typeof chain === 'string').length,
    };
  }

  #copyTests(arms: Arm[]): void {
    for (const { test } of arms)
      if (!this.#tests.has(test))
        this.#tests.set(test, this.#setting.tools.copier.copyOrAsk(test, 'condition'));
  }

  #chainOf(service: Service): string | Unclear {
    const { tools } = this.#setting;
    const steps = service.doubt ?? orUnclear(() => new Chain(service, tools).steps());
    if (steps instanceof Unclear) return steps;
    this.#copyTests(service.old.arms);
    return tools.layout.chain('app', steps);
  }

  /**
   * For each copied variable, also copies the statements that use it, up to the last binding. This
   * repeats, because those statements may bring further variables.
   */
  #bringUsers(): void {
    const { old, tools } = this.#setting;
    const { copier } = tools;
    const end = old.entries.findLastIndex((entry) => !isStatement(entry) && !!entry.provider);
    const candidates = old.entries
      .slice(0, Math.max(end, 0))
      .filter(isStatement)
      .filter(({ kind, at }) => kind === 'acting' && /^(?!Return)\w+Statement$/.test(at.node.type));
    const waiting = new Map(candidates.map((statement) => [statement, variablesIn(statement.at)]));
    for (let count = -1; count !== waiting.size; ) {
      count = waiting.size;
      for (const [statement, variables] of waiting) {
        const { at, arms } = statement;
        if (
          !variables.some((each) =>
            copier.variables.get(each, { scope: each.scope, frame: at.frame }),
          )
        )
          continue;
        waiting.delete(statement);
        if (!(orUnclear(() => copier.bring(at)) instanceof Unclear)) this.#copyTests(arms);
      }
    }
  }

  /** The heading for a service. A class that no call binds is grouped by its topmost folder. */
  #titleOf({ old: { at } }: Service): string {
    const path = slashed(relative(dirname(this.#setting.file.path), dirname(at.scope.file.path)));
    const [folder] = /^(\.\.\/)*[^/]*/.exec(path) ?? [];
    const isClass = at.node.type === 'Decorator' || isClassNode(at.node);
    return (
      at.frame?.title ??
      (isClass ? `Classes${folder && ` in ${folder}`}` : basename(at.scope.file.path))
    );
  }

  #serviceItem(service: Service): Item {
    const chain = this.#chains.get(service) as string | Unclear;
    const place = { arms: service.old.arms, title: this.#titleOf(service) };
    if (chain instanceof Unclear) {
      const subject = distinct([subjectOf(service), chain.subject ?? subjectOf(service)]);
      return { lines: this.#setting.questions.ask(chain, subject.join(', ')), ...place };
    }
    const { provider, arms } = service.old;
    const isMadeHere =
      provider?.kind === 'value' && !isBuiltAtOnce(service) && acts(provider.value);
    const lines = [...(isMadeHere ? this.#catchUp(arms) : []), ...leadOf(service), chain];
    this.#isWaiting ||= isBuiltAtOnce(service);
    return { lines, ...place };
  }

  #buildLine(): string {
    const { layout } = this.#setting.tools;
    return layout.statement(`app.resolveTagged(${layout.quoted(AT_ONCE)})`);
  }

  /**
   * The line that builds the waiting `AT_ONCE` values, for use before code that may rely on them.
   */
  #catchUp(arms: Arm[]): string[] {
    if (!this.#isWaiting) return [];
    // Inside a condition the line may not run, so the values keep waiting.
    this.#isWaiting = arms.length > 0;
    return [this.#buildLine()];
  }

  #statementItem(statement: Statement): Item | [] {
    const { tools, questions, isPending } = this.#setting;
    const { at, arms } = statement;
    const place = { arms, title: at.frame?.title ?? '' };
    const copy = tools.copier.statements.get(at.node, at);
    if (copy?.text && !this.#placed.has(copy)) {
      this.#placed.add(copy);
      return { lines: [...(acts(at) ? this.#catchUp(arms) : []), copy.text], ...place };
    }
    if (copy?.text || !isPending(statement)) return [];
    this.#asked.add(at.node);
    const text = `these statements of ${basename(at.scope.file.path)} are not carried over. Copy those that the services rely on, or run them elsewhere.`;
    return { lines: questions.ask(new Unclear(at, text, excerptOf(at))), ...place };
  }
}

export const writeBody = (setting: Setting): Body => new BodyWriter(setting).write();
