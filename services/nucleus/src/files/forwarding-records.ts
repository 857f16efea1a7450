import type { ByteString } from "@inverta/encoding";
import type { IoCounts } from "../measures/call-measures.ts";
import { FileRecords } from "../pool/file-records.ts";

/**
 * A read that began before its file was changed may get its hold after that, and after another's update. It must
 * then see the record as it is now. Its layout reads the newer image.
 */
export class ForwardingRecords extends FileRecords {
  successor: FileRecords | undefined;

  override get revision(): number {
    return super.revision + (this.successor ? 1 + this.successor.revision : 0);
  }

  override read(isn: number, ios: IoCounts): ByteString | Promise<ByteString> {
    return this.successor ? this.successor.read(isn, ios) : super.read(isn, ios);
  }
}
