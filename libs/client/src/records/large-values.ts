import type { ByteSource, LargeValueOptions } from "../api/record-file.ts";
import { invalidInput } from "../failures.ts";
import { checkIsn, checkNumber, type FileAccess } from "./file-access.ts";
import type { FileView } from "./file-view.ts";

const segmentBytes = 1024 * 1024;
const indexMax = 65_534;

/** The value's name in a format buffer, and that of its length. */
function elementsOf(
  view: FileView,
  key: string,
  { occurrence, index }: LargeValueOptions,
): [value: string, length: string] {
  const field = view.layout.field(view.source(key).shortName);
  if (field?.kind !== "field" || !field.definition.options.includes("LB"))
    throw invalidInput("it is not an LB field", key);
  if ((occurrence !== undefined && !field.periodicGroup) || (index !== undefined && !field.multiple))
    throw invalidInput(
      "only a periodic group's field takes an occurrence, and only an MU field an index",
      key,
    );
  const outer = field.periodicGroup && checkNumber(occurrence, "occurrence", 1, indexMax);
  const inner = field.multiple ? checkNumber(index, "index", 1, indexMax) : undefined;
  const place = outer && inner ? `${outer}(${inner})` : `${outer ?? inner ?? ""}`;
  return [field.name + place, `${field.name}L${place}`];
}

export async function* readLarge(
  access: FileAccess,
  isn: number,
  key: string,
  options: LargeValueOptions & { hold?: boolean | "shared" | undefined },
): AsyncGenerator<Uint8Array> {
  const { hold, wait } = options;
  const operation = await access.begin(hold ? "hold records of" : "read", Boolean(hold));
  const [value, length] = elementsOf(operation.view, key, options);
  const holding = {
    command: "L4",
    option1: wait === false ? "R" : undefined,
    option3: hold === "shared" ? "S" : undefined,
  };
  const first = await operation.run({
    ...(hold ? holding : { command: "L1" }),
    isn: checkIsn(isn),
    formatBuffer: `${length}.`,
  });
  const total = Buffer.from(first.recordBuffer).readUInt32LE();
  for (let done = 0; done < total; done += segmentBytes) {
    const bytes = Math.min(segmentBytes, total - done);
    const call = {
      command: "L1",
      isn,
      option2: "L",
      isnLowerLimit: done,
      formatBuffer: `${value}(*,${bytes}).`,
      recordBufferSize: bytes,
    };
    yield (await operation.run(call)).recordBuffer;
  }
}

export async function writeLarge(
  access: FileAccess,
  isn: number,
  key: string,
  source: ByteSource,
  options: LargeValueOptions,
): Promise<number> {
  const operation = await access.begin("update", true);
  const [value] = elementsOf(operation.view, key, options);
  await operation.run({
    command: "L4",
    isn: checkIsn(isn),
    option1: options.wait === false ? "R" : undefined,
    formatBuffer: ".",
  });
  let done = 0;
  for await (const recordBuffer of segmentsOf(source, key)) {
    await operation.run({
      command: "A1",
      isn,
      option2: "L",
      isnLowerLimit: done,
      formatBuffer: `${value}(*,${recordBuffer.length}).`,
      recordBuffer,
    });
    done += recordBuffer.length;
  }
  return done;
}

/** Full segments and then the rest, which may be empty. Each is a round trip and a durable write, so few are best. */
async function* segmentsOf(source: ByteSource, key: string): AsyncGenerator<Uint8Array> {
  let segment = Buffer.allocUnsafe(segmentBytes);
  let filled = 0;
  for await (const part of source instanceof Uint8Array ? [source] : source) {
    if (!(part instanceof Uint8Array)) throw invalidInput("a large value is written from bytes", key);
    for (let taken = 0; taken < part.length; ) {
      const piece = part.subarray(taken, taken + segmentBytes - filled);
      segment.set(piece, filled);
      taken += piece.length;
      filled += piece.length;
      if (filled < segmentBytes) continue;
      yield segment;
      [segment, filled] = [Buffer.allocUnsafe(segmentBytes), 0];
    }
  }
  yield segment.subarray(0, filled);
}
