/** A record of a file that has no generated type. */
export interface AnyRecord {
  [name: string]: unknown;
}

type Scalar = string | number | bigint | boolean | Uint8Array | null;

type Item<Value> = Value extends readonly (infer Element)[] ? Element : Value;

/** Each elementary field, wherever it stands in groups, as its name and the type of one value. */
type Leaf<Fields> = {
  [Name in keyof Fields & string]-?: [Item<NonNullable<Fields[Name]>>] extends [Scalar]
    ? { name: Name; value: Exclude<Item<Fields[Name]>, undefined> }
    : Leaf<Item<NonNullable<Fields[Name]>>>;
}[keyof Fields & string];

/** What can be searched, by name. A generated type lists its derived descriptors under `~derived`. */
export type Searchable<Fields> = string extends keyof Fields
  ? { [name: string]: Scalar | Date }
  : {
      [Entry in Leaf<Fields> as Entry extends { name: infer Name extends string }
        ? Name
        : never]: Entry extends { value: infer Value } ? Value : never;
    };

/** A value; for a superdescriptor also one value of each of its parents. */
type Operand<Value> = NonNullable<Value> | { readonly parts: readonly Scalar[] };

/** From a value, up to a value, or both; or all text with a given start. */
export interface Range<Value> {
  readonly gte?: Operand<Value>;
  readonly gt?: Operand<Value>;
  readonly lte?: Operand<Value>;
  readonly lt?: Operand<Value>;
  readonly startsWith?: string;
}

type Choice<Value> = Operand<Value> | Extract<Value, null> | Range<Value>;

interface Refinement<Value> extends Range<Value> {
  readonly eq?: Operand<Value> | Extract<Value, null>;
  /** Values and ranges to leave out. */
  readonly not?: Choice<Value> | readonly Choice<Value>[];
  /** Looks at one occurrence of a periodic group only, from 1. */
  readonly occurrence?: number;
}

/** A value, `null`, a range, or an array of these that stands for any of them. */
export type Condition<Value> =
  Choice<Value> | Refinement<Value> | readonly (Choice<Value> | Refinement<Value>)[];

/** Every condition must hold. For a field that repeats, each may hold for a different value. */
export type Criteria<Fields = AnyRecord> = string extends keyof Fields
  ? { readonly [name: string]: unknown }
  : { readonly [Name in keyof Searchable<Fields>]?: Condition<Searchable<Fields>[Name]> } & {
      readonly $or?: readonly Criteria<Fields>[];
      readonly $and?: readonly Criteria<Fields>[];
    };
