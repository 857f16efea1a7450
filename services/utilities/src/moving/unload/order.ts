import type { UnloadRequest } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import type { Descriptor } from "@inverta/record";
import { recordsAsStored, recordsByDescriptor } from "@inverta/store/moving";
import { FieldNames } from "../formats/field-names.ts";
import type { SourceFile, SourceRecord } from "../source-files.ts";

export interface OrderedRecord extends SourceRecord {
  /** It has come before, under a lower value. */
  isRepeat?: boolean;
}

/** Throws at once for an order that the file does not have. */
export function recordsInOrder(
  file: SourceFile,
  request: UnloadRequest,
  total: number,
): AsyncIterable<OrderedRecord[]> {
  const { order, eachValue, startIsn } = request;
  const plain = ["", "isn", "physical"].indexOf(order.toLowerCase());
  if (plain < 0) return byDescriptor(file, descriptorNamed(file, order), eachValue, total);
  if (eachValue) throw new InputError("--each-value needs the order of a descriptor");
  const afterIsn = Math.max(0, Number(startIsn) - 1);
  return file.decompressed(plain === 2 ? recordsAsStored(file.tables) : file.tables.records({ afterIsn }));
}

function descriptorNamed(file: SourceFile, text: string): Descriptor {
  const name = new FieldNames(file).shortName(text);
  const descriptor = file.layout.descriptor(name);
  if (!descriptor) throw new InputError(`${name} is no descriptor, so it gives no order`);
  if (descriptor.periodic || descriptor.kind === "phonetic")
    throw new InputError(`${name} is ${descriptor.periodic ? "periodic" : "phonetic"}, so it gives no order`);
  return descriptor;
}

async function* byDescriptor(
  file: SourceFile,
  descriptor: Descriptor,
  eachValue: boolean,
  total: number,
): AsyncGenerator<OrderedRecord[]> {
  let listed = 0;
  for await (const page of file.decompressed(recordsByDescriptor(file.tables, descriptor.name))) {
    const marked: OrderedRecord[] = page;
    if (descriptor.repeating) {
      for (const item of marked)
        item.isRepeat = descriptor.entries(item.record).some(({ key }) => key < (item.key ?? ""));
    }
    const firsts = marked.filter(({ isRepeat }) => !isRepeat);
    listed += firsts.length;
    yield eachValue ? marked : firsts;
  }
  if (eachValue || listed === total) return;
  for await (const page of file.decompressed(file.tables.records()))
    yield page.filter(({ record }) => descriptor.entries(record).length === 0);
}
