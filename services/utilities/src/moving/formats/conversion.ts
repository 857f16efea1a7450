// ADACMP: records go from one format to another, and no file is involved.
import { clone } from "@bufbuild/protobuf";
import { type FileDefinition, FileDefinitionSchema } from "@inverta/api/catalog/v1/catalog";
import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { InputError } from "@inverta/encoding";
import { defaultCodePage } from "@inverta/record";
import { compileDefinition, definitionFromMessage, editionFromMessage } from "@inverta/store";
import type { Form, InputRecord, NamedLayout } from "./contract.ts";
import { Intake, type IntakeRequest } from "./intake.ts";
import { withLargeValues } from "./large-values.ts";
import { checkedForm, type Input, openInput, openWriter } from "./open-format.ts";
import { type OutputPart, writeRecords } from "./output.ts";
import { faultOf } from "./response-fault.ts";
import type { TransferHeader } from "./transfer/writer.ts";

export interface Conversion {
  /** Pass what it throws through `intake.explain`. */
  readonly parts: AsyncIterable<OutputPart>;
  readonly intake: Intake;
}

interface Request {
  form?: Partial<Form> | undefined;
  intake?: IntakeRequest | undefined;
}

export async function compress(
  given: FileDefinition,
  { form, intake }: Request,
  bytes: AsyncIterable<Uint8Array>,
): Promise<Conversion> {
  const definition = clone(FileDefinitionSchema, given);
  definition.fdtVersion ||= 1;
  definition.codePage ||= defaultCodePage(editionFromMessage(definition.edition));
  const { layout, naming } = compileDefinition(definitionFromMessage(definition));
  const output = checkedForm({ format: DataFormat.COMPRESSED }, "output");
  return convert(await openInput(form, bytes), output, { definition, layout, naming }, intake);
}

export async function decompress(
  { form, intake }: Request,
  bytes: AsyncIterable<Uint8Array>,
): Promise<Conversion> {
  const output = checkedForm(form, "output");
  const input = await openInput({ format: DataFormat.COMPRESSED }, bytes);
  return convert(input, output, (input.transfer as NonNullable<Input["transfer"]>).file, intake);
}

function convert(
  input: Input,
  output: Form,
  file: NamedLayout & TransferHeader,
  request?: IntakeRequest,
): Conversion {
  const { layout, naming } = file;
  const intake = new Intake(input.read(file), request);
  const needsIsn = input.form.withIsn || output.withIsn;
  async function* checked(): AsyncGenerator<InputRecord[]> {
    for await (const batch of intake.records()) {
      const records: InputRecord[] = [];
      for (const item of batch) {
        try {
          const { chunks } = item;
          if (needsIsn && item.isn === undefined) throw new InputError("the record has no ISN");
          if (chunks) item.record = await withLargeValues(layout, item.record, () => chunks);
          layout.check(item.record);
          records.push(item);
        } catch (error) {
          intake.reject(item, faultOf(error, naming));
        }
      }
      yield records;
    }
  }
  async function* parts(): AsyncGenerator<OutputPart> {
    const onFault = (item: InputRecord, fault: InputError): void => intake.reject(item, fault);
    // Output that lacks its end is refused by whoever reads it, so a hopeless run sends no more.
    for await (const part of writeRecords(openWriter(output, file), layout, checked(), { onFault }))
      if (!intake.isHopeless) yield part;
    intake.check();
  }
  return { parts: parts(), intake };
}
