import { toByteString } from "@inverta/encoding";
import { recordBufferBytesMax } from "@inverta/record";
import type { WaitOptions } from "../api/record-file.ts";
import { checkIsn, type FileAccess } from "./file-access.ts";
import { ReadFormat } from "./read-format.ts";
import { givenFields, writeBuffers } from "./write-format.ts";

function waitOption({ wait }: WaitOptions): string | undefined {
  return wait === false ? "R" : undefined;
}

export async function store(
  access: FileAccess,
  input: unknown,
  { isn }: { isn?: number | undefined },
): Promise<number> {
  const operation = await access.begin("store in", true);
  const { layout } = operation.view;
  const record = operation.view.parse(input);
  const buffers = writeBuffers(givenFields(layout, record), record.values, layout.emptyRecord());
  const target = isn === undefined ? { command: "N1" } : { command: "N2", isn: checkIsn(isn) };
  return (await operation.run({ ...target, ...buffers })).isn;
}

export async function update(
  access: FileAccess,
  isn: number,
  input: unknown,
  options: WaitOptions,
): Promise<void> {
  const operation = await access.begin("update", true);
  const { layout } = operation.view;
  const target = { isn: checkIsn(isn), option1: waitOption(options) };
  const record = operation.view.parse(input);
  const fields = givenFields(layout, record);
  const lists = fields.filter((field) => field.kind === "periodic" || field.multiple);
  let old = layout.emptyRecord();
  if (lists.length > 0) {
    // To replace a list, the values beyond its new end must be named too.
    const counts = new ReadFormat(layout, lists, true);
    const call = {
      command: "L4",
      ...target,
      formatBuffer: counts.text,
      recordBufferSize: recordBufferBytesMax,
    };
    old = counts.parse(toByteString((await operation.run(call)).recordBuffer)).values;
  }
  await operation.run({
    command: "A1",
    ...target,
    option2: "H",
    ...writeBuffers(fields, record.values, old),
  });
}

export async function erase(access: FileAccess, isn: number, options: WaitOptions): Promise<void> {
  const operation = await access.begin("delete from", true);
  // E1 with ISN 0 would empty the file.
  await operation.run({ command: "E1", isn: checkIsn(isn), option1: waitOption(options) });
}
