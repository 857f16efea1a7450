import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import { type Descriptor, entriesOf } from "../descriptors/descriptor.ts";
import type { Source } from "../descriptors/source.ts";
import type { FileLayout } from "../file-layout.ts";
import type { RecordValues } from "../record-values.ts";

/** One side of a coupling. Two records are coupled if they share a key. */
export interface JoinField {
  readonly name: string;
  readonly descriptor: Descriptor | undefined;
  /** Each once. Null and suppressed values have none. */
  keysOf(record: RecordValues): readonly ByteString[];
}

export interface Join {
  readonly own: JoinField;
  readonly other: JoinField;
}

/** Why equal values of the two would not have equal keys, if they would not. */
export function incomparable(left: Source, right: Source): string | undefined {
  const long = [left, right].find(({ type }) => type.prefixBytes > 1);
  if (long) return `${long.type.name} is an LA or LB field`;
  if (left.keyKind === right.keyKind) return undefined;
  return `${left.type.name} holds ${left.keyKind}, and ${right.type.name} holds ${right.keyKind}`;
}

function refuse(field: string, reason: string): never {
  throw new ResponseError(Response.searchBufferError, `The files cannot be coupled: ${reason}`, {
    field,
    offset: 0,
    buffer: "S",
  });
}

function sourceOf(layout: FileLayout, name: string): Source {
  return (
    layout.source(name) ?? refuse(name, `${name} is not an elementary field or a descriptor of its file`)
  );
}

function joinField(layout: FileLayout, source: Source): JoinField {
  const { name } = source.type;
  return {
    name,
    descriptor: layout.descriptor(name),
    keysOf: (record) => [...new Set(entriesOf(source, record).map(({ key }) => key))],
  };
}

/** Throws response 61 unless the keys of the two fields compare directly. */
export function joinFields(
  layout: FileLayout,
  field: string,
  otherLayout: FileLayout,
  otherField: string,
): Join {
  const own = sourceOf(layout, field);
  const other = sourceOf(otherLayout, otherField);
  const fault = incomparable(own, other);
  if (fault) refuse(field, fault);
  return { own: joinField(layout, own), other: joinField(otherLayout, other) };
}
