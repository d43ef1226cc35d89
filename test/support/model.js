const LIFETIMES = { value: 'asSingleton', fromScope: 'asScoped', alias: 'withConstructor' };

function innerOf(record) {
  const { inner, owner, name } = record.of ?? record;
  const above = inner?.kind === 'gone' && owner.parent?.find(name);
  return above && above.kind !== 'fromScope' ? above : inner;
}
const innermost = (record) => (record.inner ? innermost(innerOf(record)) : record);

/** The rules of a strict resolver, written as naively as possible: no plans and no shortcuts. */
export class Model {
  records = new Map();
  scoped = new Map();
  variants = new Map();
  owned = [];

  constructor(parent) {
    this.parent = parent;
  }

  find(name) {
    return this.records.get(name) ?? this.parent?.find(name);
  }

  names() {
    const inherited = (this.parent?.names() ?? []).filter((name) => !this.records.has(name));
    return [
      ...inherited,
      ...[...this.records.keys()].filter((name) => this.records.get(name).kind !== 'fromScope'),
    ];
  }

  tagged(asker = this) {
    const own = [...this.records.values()]
      .filter(({ tagged }) => tagged)
      .sort((a, b) => a.order - b.order);
    const seen = own.flatMap((record) => {
      const nearest = asker.find(record.name);
      return innermost(nearest) === innermost(record) ? nearest : [];
    });
    return [...(this.parent?.tagged(asker) ?? []), ...seen];
  }

  /** What a name comes to once aliases are followed as far as they lead. */
  target(name) {
    const seen = [];
    let target = this.find(name);
    while (target?.kind === 'alias' && !seen.includes(target) && this.find(target.target)) {
      seen.push(target);
      target = this.find(target.target);
    }
    return target;
  }

  decorate(name, order) {
    const inner = this.find(name);
    if (!inner || inner.kind === 'fromScope') throw { code: 'ERR_NOT_REGISTERED' };
    const own = inner.owner === this;
    this.replace(
      {
        name,
        kind: own && inner.kind !== 'alias' ? (LIFETIMES[inner.kind] ?? inner.kind) : 'follows',
        inner: own ? inner : { name, kind: 'gone' },
        tagged: own && inner.tagged,
      },
      own ? inner.order : order,
    );
  }

  /** A decorator of an alias or of a parent's service, with the lifetime of what it comes to from here. */
  variant(record) {
    const way = [record];
    for (const at of way) {
      const next =
        at.kind === 'follows' ? innerOf(at) : at.kind === 'alias' && this.find(at.target);
      if (next && !way.includes(next)) way.push(next);
    }
    const target = way.at(-1);
    const kind = LIFETIMES[target.kind] ?? target.kind;
    if (kind !== 'asSingleton' && kind !== 'asScoped') return record;
    let owner = this;
    while (owner.parent && !way.some((each) => each.owner === owner)) owner = owner.parent;
    if (owner.variants.get(record)?.target !== target)
      owner.variants.set(record, { ...record, kind, owner, target, of: record });
    return owner.variants.get(record);
  }

  register(spec, order) {
    if (this.records.has(spec.name)) throw { code: 'ERR_INVALID_ARGUMENT' };
    this.replace(spec, order);
  }

  replace(spec, order) {
    this.records.set(spec.name, { ...spec, order, owner: this });
  }

  merge(name, object, order) {
    const target = this.target(name);
    if (!target || target.kind === 'fromScope')
      return this.replace({ name, kind: 'value', value: object }, order);
    if (target.kind !== 'value' || typeof target.value !== 'object')
      throw { code: 'ERR_INVALID_ARGUMENT' };
    const old = this.find(name);
    return this.replace(
      { name, kind: 'value', value: { ...target.value, ...object }, tagged: old.tagged },
      old.order,
    );
  }

  resolve(name, trail = [], optional = false, found = this.find(name)) {
    const record = found?.kind === 'follows' ? this.variant(found) : found;
    const captor = trail.findLast((step) => ['asSingleton', 'asScoped'].includes(step.record.kind));
    const fail = (code) => {
      const records = [...trail.map((step) => step.record), record ?? { name }];
      const shown = records.filter(
        (each, index) => !index || innerOf(records[index - 1]) !== (each.of ?? each),
      );
      throw { code, path: shown.map((each) => each.name) };
    };
    if (
      ['asScoped', 'fromScope'].includes(record?.kind) &&
      captor?.record.kind === 'asSingleton' &&
      !captor.home.parent
    ) {
      fail('ERR_LIFETIME');
    }
    if (!record || record.kind === 'fromScope')
      return optional ? undefined : fail('ERR_NOT_REGISTERED');
    if (record.kind === 'gone') fail('ERR_NOT_REGISTERED');
    if (record.kind === 'value') return record.value;

    const home = record.kind === 'asSingleton' ? record.owner : this;
    const cached = ['asSingleton', 'asScoped'].includes(record.kind);
    if (cached && home.scoped.has(record)) return home.scoped.get(record);
    // An alias that comes round again through a cached service leaves the verdict to that one.
    const since = record.kind === 'alias' ? trail.slice(trail.indexOf(captor) + 1) : trail;
    if (since.some((step) => step.record === record && step.home === home)) fail('ERR_CYCLE');
    const further = [...trail, { record, home }];
    if (record.kind === 'alias') return home.resolve(record.target, further);

    if (record.inner) {
      const outer = { inner: home.resolve(name, further, false, innerOf(record)) };
      if (cached) home.scoped.set(record, outer);
      return outer;
    }

    const args = record.needs.map(([step, need]) =>
      step === 'refTagged'
        ? home.tagged().map((each) => home.resolve(each.name, further))
        : home.resolve(need, further, step === 'refOptional'),
    );
    const instance = new record.type(...args);
    if (cached) {
      home.scoped.set(record, instance);
      home.owned.push(instance);
    }
    return instance;
  }

  dispose() {
    for (const instance of this.owned.reverse()) instance.dispose();
    Object.assign(this, {
      parent: undefined,
      records: new Map(),
      scoped: new Map(),
      variants: new Map(),
      owned: [],
    });
  }
}
