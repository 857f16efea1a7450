// Changes as the sort orders and holds them.
import { utf8 } from "@inverta/encoding";
import type { PackedOrder, Packer, Unpacker } from "@inverta/sort";
import type { ChangeKind, NumberedChange } from "./source.ts";

const kinds: readonly ChangeKind[] = ["store", "update", "delete"];
/** Flags above the kind's index. */
const [isBackout, isHalf, isKept] = [4, 8, 16];

function pack(change: NumberedChange, packer: Packer): void {
  const { kind, backout, before, after, half } = change;
  const [user, key, raw] = [utf8.encode(change.user), half?.key ?? "", half?.kept?.raw ?? ""];
  packer.integer(
    kinds.indexOf(kind) | (backout ? isBackout : 0) | (half ? isHalf : 0) | (half?.kept ? isKept : 0),
  );
  packer.integer(change.file);
  packer.integer(change.anchor);
  packer.integer(change.isn);
  packer.number(change.timeMicros);
  packer.number(change.sequence);
  packer.number(half?.ordinal ?? 0);
  packer.integer(half?.kept?.isn ?? 0);
  packer.integer(before.length);
  packer.integer(after.length);
  packer.integer(user.length);
  packer.integer(key.length);
  packer.integer(raw.length);
  packer.bytes(before + after + user + key + raw);
}

function unpack(from: Unpacker): NumberedChange {
  const flags = from.integer();
  const [file, anchor, isn] = [from.integer(), from.integer(), from.integer()];
  const [timeMicros, sequence, ordinal] = [from.number(), from.number(), from.number()];
  const keptIsn = from.integer();
  const [beforeBytes, afterBytes, userBytes] = [from.integer(), from.integer(), from.integer()];
  const [keyBytes, rawBytes] = [from.integer(), from.integer()];
  const [before, after, user] = [
    from.bytes(beforeBytes),
    from.bytes(afterBytes),
    utf8.decode(from.bytes(userBytes)),
  ];
  const [key, raw] = [from.bytes(keyBytes), from.bytes(rawBytes)];
  const kind = kinds[flags % isBackout] as ChangeKind;
  const backout = (flags & isBackout) !== 0;
  const half =
    flags & isHalf ? { ordinal, key, kept: flags & isKept ? { raw, isn: keptIsn } : undefined } : undefined;
  return { kind, file, anchor, isn, before, after, timeMicros, user, backout, sequence, half };
}

export const byFileAndIsn: PackedOrder<NumberedChange> = {
  compare: (left, right) =>
    left.anchor - right.anchor || left.isn - right.isn || left.sequence - right.sequence,
  keyOf: ({ anchor, isn }) => anchor * 2 ** 32 + isn,
  pack,
  unpack,
};
