// Runs the formats as compress and decompress do, for the tests.
import { create } from "@bufbuild/protobuf";
import { type FileDefinition, FileDefinitionSchema } from "@inverta/api/catalog/v1/catalog";
import type { InputReport } from "@inverta/api/utilities/v1/utilities";
import type { Form } from "./contract.ts";
import { type Conversion, compress, decompress } from "./conversion.ts";
import type { IntakeRequest } from "./intake.ts";

export function definitionOf(
  fdt: string,
  rest: Partial<Pick<FileDefinition, "ddm" | "edition" | "codePage">> = {},
): FileDefinition {
  return create(FileDefinitionSchema, { fdt, ...rest });
}

export function jsonLines(records: readonly object[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join("");
}

async function* inPieces(input: string | Uint8Array, size: number): AsyncGenerator<Uint8Array> {
  const bytes = Buffer.from(input);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function finish({ parts, intake }: Conversion): Promise<{ bytes: Buffer; report: InputReport }> {
  const data = await Array.fromAsync(parts, (part) => part.data).catch((error: unknown) =>
    Promise.reject(intake.explain(error)),
  );
  return { bytes: Buffer.concat(data), report: intake.report() };
}

export async function compressed(
  definition: FileDefinition,
  input: string | Uint8Array,
  form: Partial<Form> = {},
  { pieceBytes = 4099, ...intake }: IntakeRequest & { pieceBytes?: number } = {},
): Promise<{ bytes: Buffer; report: InputReport }> {
  return finish(await compress(definition, { form, intake }, inPieces(input, pieceBytes)));
}

export async function decompressed(bytes: Uint8Array, form: Partial<Form> = {}): Promise<Buffer> {
  return (await finish(await decompress({ form }, inPieces(bytes, 4099)))).bytes;
}

/** The records that an input holds, as an unload would show them. */
export async function read(...input: Parameters<typeof compressed>): Promise<unknown[]> {
  const text = (await decompressed((await compressed(...input)).bytes)).toString();
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

export async function written(
  definition: FileDefinition,
  records: readonly object[],
  form: Partial<Form>,
): Promise<Buffer> {
  return decompressed((await compressed(definition, jsonLines(records))).bytes, form);
}
