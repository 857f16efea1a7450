import type { MaybePromise } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import type { FileLayout, RecordValues } from "@inverta/record";
import type { ListPlace } from "@inverta/store";
import type { OpenFile } from "../files/open-file.ts";
import type { IoCounts } from "../measures/call-measures.ts";
import type { ListCursor } from "../pool/list-cursor.ts";
import { comparePlaces } from "../pool/list-overlay.ts";
import type { Section } from "../pool/section.ts";
import type { Guard } from "../protection/guard.ts";
import { type IsnSet, union } from "../search/isn-sets.ts";
import { lookUp } from "../search/look-up.ts";

/** A file as one call sees it: with the other members if it anchors an expanded file, and through its guard. */
export class FileView {
  /** The one that the call names. */
  readonly file: OpenFile;
  readonly number: number;
  readonly layout: FileLayout;
  /** In order of their ISNs. They have one FDT, so a record of any fits the buffers compiled for `file`. */
  readonly members: readonly OpenFile[];
  readonly guard: Guard | undefined;

  constructor(file: OpenFile, members: readonly OpenFile[], guard: Guard | undefined) {
    this.file = file;
    this.number = file.number;
    this.layout = file.layout;
    this.members = members;
    this.guard = guard;
  }

  get topIsn(): number {
    return this.members.reduce((top, { topIsn }) => Math.max(top, topIsn), 0);
  }

  /** Rises whenever a record of any member changes. */
  get revision(): number {
    let sum = 0;
    for (const { records } of this.members) sum += records.revision;
    return sum;
  }

  /** The one that has this ISN, if any has. */
  memberOf(isn: number): OpenFile {
    if (this.members.length === 1) return this.file;
    return memberWith(this.members, isn) ?? this.file;
  }

  /** Empty if there is no such record. */
  image(isn: number, ios: IoCounts): ByteString | Promise<ByteString> {
    return this.memberOf(isn).records.read(isn, ios);
  }

  /** Undefined for an empty image, and for a record that the call may not see. */
  recordOf(isn: number, image: ByteString | undefined): RecordValues | undefined {
    if (!image) return undefined;
    const stored = this.memberOf(isn).layout.decompress(image);
    if (!this.guard) return stored;
    const record = this.guard.opened(stored);
    return this.guard.shows(record) ? record : undefined;
  }

  /** The cursor's next entry in any member. */
  peek(cursor: ListCursor, ios: IoCounts): ListPlace | undefined | Promise<ListPlace | undefined> {
    if (this.members.length === 1) return cursor.peek(this.file.records, ios);
    const sign = cursor.descending ? -1 : 1;
    return Promise.all(
      this.members.map(({ records }, index) => cursor.forMember(index).peek(records, ios)),
    ).then(
      (places) => places.filter((place) => place !== undefined).sort((a, b) => sign * comparePlaces(a, b))[0],
    );
  }

  /** As `lookUp`, in all members. The guard has not seen these records. */
  lookUp(section: Section, entriesMax: number, ios: IoCounts): MaybePromise<IsnSet | undefined> {
    if (this.members.length === 1) return lookUp(this.file.records, section, entriesMax, ios);
    return Promise.all(this.members.map(({ records }) => lookUp(records, section, entriesMax, ios))).then(
      (sets) => (sets.every((set) => set !== undefined) ? union(sets) : undefined),
    );
  }
}

export function memberWith(members: readonly OpenFile[], isn: number): OpenFile | undefined {
  return members.findLast(({ parameters }) => (parameters.minIsn ?? 0) <= isn);
}
