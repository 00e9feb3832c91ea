import { withOrder } from '../../formats/csv/order.js';
import { generate } from '../../fusion/generate.js';

/** Objects that serve as dictionaries have endless shapes, so only this many characters of names are remembered. */
const MOST_CHARACTERS = 64 * 1024;
const USES_BEFORE_COMPILING = 500;
const MOST_COMPILED_NAMES = 500;

/** The order of a CSV row's columns, where its names do not show it. */
type Order = readonly string[] | undefined;

export interface ValueSource {
  value(): unknown;
}

/** Sets a property, even one that is named `__proto__`. */
export function define(object: object, name: string, value: unknown): void {
  if (name !== '__proto__') (object as Record<string, unknown>)[name] = value;
  else Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
}

/** The property names that many objects share, which are then stored once. */
export class ObjectShape {
  private compiled: ((source: ValueSource) => object) | undefined = undefined;
  private uses = 0;

  constructor(
    readonly id: number,
    private readonly names: readonly string[],
    public order: Order,
  ) {}

  fits(names: readonly string[], order: Order): boolean {
    const own = this.names;
    if (names.length !== own.length || order !== this.order) return false;
    for (let at = 0; at < own.length; at++) if (names[at] !== own[at]) return false;
    return true;
  }

  make(source: ValueSource): object {
    if (this.compiled !== undefined) return this.ordered(this.compiled(source));
    if (++this.uses === USES_BEFORE_COMPILING) this.compiled = this.compile();
    return this.fill({}, source);
  }

  fill(object: object, source: ValueSource): object {
    for (const name of this.names) define(object, name, source.value());
    return this.ordered(object);
  }

  private ordered(object: object): object {
    return this.order === undefined ? object : withOrder(object, this.order);
  }

  /** The loop of `fill` as one literal. The names go in as values, never as text. */
  private compile(): ObjectShape['compiled'] {
    const { names } = this;
    if (names.length > MOST_COMPILED_NAMES) return undefined;
    const fields = names.map((_, at) => `[names[${at}]]: source.value()`);
    return generate(`(source) => ({ ${fields.join(', ')} })`, { names });
  }
}

export class ShapeTable {
  readonly byId: ObjectShape[] = [];
  private readonly byNames = new Map<string, ObjectShape>();
  /** The last shape with each number of names, which is most often the one. */
  private readonly recent: (ObjectShape | undefined)[] = new Array<undefined>(64).fill(undefined);
  private characters = 0;

  /** Gives `undefined` for a new shape when no more are remembered. */
  of(names: readonly string[], order: Order): ObjectShape | undefined {
    const slot = names.length % this.recent.length;
    const recent = this.recent[slot];
    if (recent?.fits(names, order)) return recent;
    const text = JSON.stringify([names, order]);
    let shape = this.byNames.get(text);
    if (shape === undefined) {
      if (this.characters + text.length > MOST_CHARACTERS) return undefined;
      this.characters += text.length;
      this.byId.push((shape = new ObjectShape(this.byId.length, names, order)));
      this.byNames.set(text, shape);
    }
    // Each CSV file has its own `order` array, and `fits` compares it by identity.
    shape.order = order;
    return (this.recent[slot] = shape);
  }
}
