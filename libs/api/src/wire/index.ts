import { type DescMessage, fromBinary, type MessageShape } from "@bufbuild/protobuf";
import { WireReader } from "./reader.ts";
import { WireWriter } from "./writer.ts";

export { noBytes, type WireReader } from "./reader.ts";
export type { WireWriter } from "./writer.ts";

/** Gives what the library's `toBinary` and `fromBinary` give. */
export interface Codec<Message> {
  encode(message: Message): Buffer;
  /** The message's bytes fields are views of `bytes`. */
  decode(bytes: Uint8Array): Message;
}

const writer = new WireWriter();

export function codecOf<Schema extends DescMessage>(
  schema: Schema,
  write: (writer: WireWriter, message: MessageShape<Schema>) => void,
  read: (reader: WireReader, end: number) => MessageShape<Schema>,
): Codec<MessageShape<Schema>> {
  return {
    encode(message) {
      writer.reset();
      write(writer, message);
      return writer.take();
    },
    decode(bytes) {
      try {
        return read(new WireReader(bytes), bytes.length);
      } catch {
        // The library reads what is merely unusual, and words the error for what is wrong.
        return fromBinary(schema, bytes);
      }
    },
  };
}
