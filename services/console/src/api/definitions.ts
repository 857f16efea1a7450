import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import {
  type CompareDefinitionsRequest,
  type CompareDefinitionsResponseSchema,
  type GetFileRequest,
  type Outline,
  type OutlineField,
  OutlineFieldSchema,
  OutlineSchema,
  type ReadDefinitionRequest,
  type ReadDefinitionResponseSchema,
} from "@inverta/api/console/v1/console";
import { FileService } from "@inverta/api/file/v1/file";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { InputError } from "@inverta/encoding";
import {
  compareFdts,
  type Ddm,
  type DefinitionSource,
  decodeDefinition,
  describeMerged,
  type Fdt,
  fdtForNewFile,
  fileSettings,
  formatDdm,
  formatFdt,
  ignoredParameters,
  mergeDdm,
  parseDdm,
  parseFdt,
  readSource,
  seedFdt,
} from "@inverta/fdt";
import { Naming } from "@inverta/record";
import { asUser, blame } from "../peers.ts";
import type { User } from "./user.ts";

export function readDefinition(
  request: ReadDefinitionRequest,
): MessageInitShape<typeof ReadDefinitionResponseSchema> {
  const given = [["FDT", request.fdt] as const, ["DDM", request.ddm] as const].filter(
    ([, bytes]) => bytes.length > 0,
  );
  const sources = given.map(([title, bytes]) => sourceOf(title, bytes));
  const stated = sources.find((source) => source.kind === "fdt")?.fdt;
  const ddm = sources.find((source) => source.kind === "ddm")?.ddm;
  if ([stated, ddm].filter(Boolean).length < sources.length)
    throw new InputError("give an FDT, a DDM, or one of each");
  const { fdt: whole, notes = [] } = stated ? { fdt: stated } : ddm ? seedFdt(ddm) : {};
  if (!whole) throw new InputError("give an FDT or a DDM");
  const { fdt, notes: changes } = fdtForNewFile(whole);
  const merged = ddm && mergeDdm(ddm, fdt);
  const settings = fileSettings(whole.parameters);
  return {
    fdt: formatFdt(fdt),
    ddm: ddm && formatDdm(ddm),
    outline: outlineOf(fdt, ddm),
    notes: [
      ...sources.flatMap((source) => source.notes),
      ...notes,
      ...changes,
      ...ignoredParameters(whole.parameters ?? {}),
      ...(merged?.notes ?? []),
      ...(merged?.clashes ?? []),
    ],
    file: settings.file ?? ddm?.file,
    name: settings.name ?? ddm?.name,
    codePage: settings.codePage,
    parameters: settings,
  };
}

function sourceOf(title: string, bytes: Uint8Array): DefinitionSource {
  try {
    const { text, notes } = decodeDefinition(bytes);
    const source = readSource(text);
    return { ...source, notes: [...notes, ...source.notes] };
  } catch (error) {
    throw error instanceof InputError
      ? new ConnectError(`${title}: ${error.message}`, Code.InvalidArgument)
      : error;
  }
}

export function compareDefinitions({
  earlier,
  later,
}: CompareDefinitionsRequest): MessageInitShape<typeof CompareDefinitionsResponseSchema> {
  const differences = compareFdts(parseFdt(earlier), parseFdt(later));
  return {
    differences: differences.map(({ name, before, after }) => ({
      name,
      before: before ?? "",
      after: after ?? "",
    })),
  };
}

/** A reader may ask on the direct-call port, and an operator on the other. */
export async function getFile(
  { peers, token, left }: User,
  { database, file }: Pick<GetFileRequest, "database" | "file">,
): Promise<{ definition: FileDefinition | undefined; outline: Outline }> {
  const options = asUser(token, left);
  const peer = await peers.nucleus(database, "callAddress");
  const { definition } = await peers
    .client(FileService, peer)
    .describeFile({ file }, options)
    .catch(async (refusal: ConnectError) => {
      if (refusal.code !== Code.PermissionDenied) return blame(peer)(refusal);
      const nucleus = peers.client(NucleusService, await peers.nucleus(database, "managementAddress"));
      return nucleus
        .getFileVersion({ file }, options)
        .catch((error: ConnectError) => Promise.reject(error.code === Code.NotFound ? error : refusal));
    });
  const { fdt = "", ddm = "" } = definition ?? {};
  return { definition, outline: outlineOf(parseFdt(fdt), ddm ? parseDdm(ddm) : undefined) };
}

function outlineOf(fdt: Fdt, ddm: Ddm | undefined): Outline {
  const merged = ddm ? mergeDdm(ddm, fdt) : { entries: new Map(), notes: [] };
  const naming = new Naming(fdt, merged);
  const { fields, derived } = describeMerged(fdt, merged);
  const outline = create(OutlineSchema, {
    derived: derived.map(({ name, longName, kind, definition }) => ({
      name,
      longName: longName ?? "",
      kind,
      definition,
    })),
  });
  /** At each level, the list that its next field joins. */
  const lists: OutlineField[][] = [outline.fields];
  for (const { name, level, longName, format, length, options, naturalFormat, deleted } of fields) {
    const { key } = naming.nameOf(name);
    const field = create(OutlineFieldSchema, {
      name,
      longName: longName ?? "",
      key,
      format,
      length,
      options: [...options],
      naturalFormat,
      deleted,
    });
    lists[level - 1]?.push(field);
    lists[level] = field.members;
  }
  return outline;
}
