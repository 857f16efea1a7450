// The checks that a partitioned file must pass before it is defined.
import { isDeepStrictEqual } from "node:util";
import { create } from "@bufbuild/protobuf";
import { ConnectError } from "@connectrpc/connect";
import { type DefinePartitionedFileRequest, PartitionedFileSchema } from "@inverta/api/gateway/v1/partition";
import { Response } from "@inverta/call";
import { bareCall, type Call, messageOf, outcomeOf, type Result } from "@inverta/call-server";
import type { Partition, Partitioning } from "@inverta/catalog";
import type { FileLayout } from "@inverta/record";
import { definitionFromMessage, layoutOf } from "@inverta/store";
import { accesses, highOf, IsnFormat, isnBitsOf } from "@inverta/store/partitioning";
import type { Nuclei } from "../nuclei/nuclei.ts";
import { overlaps } from "../partitions/focus.ts";
import type { Routes } from "../routing/routes.ts";
import type { Target } from "../routing/translation.ts";
import { invalid, notFound, unmet } from "./refusals.ts";

export async function planPartitions(
  request: DefinePartitionedFileRequest,
  routes: Routes,
  nuclei: Nuclei,
): Promise<Partitioning> {
  const wanted = request.file ?? create(PartitionedFileSchema);
  const { field, partitions: given } = wanted;
  const isnBits = isnBitsOf(given.length, wanted);

  const layouts: FileLayout[] = [];
  const partitions: Partition[] = [];
  for (const [index, part] of given.entries()) {
    if (!routes.isReal(part.database))
      throw notFound(`partition ${index + 1}: there is no database ${part.database} with a nucleus`);
    const twin = partitions.find((other) => other.database === part.database && other.file === part.file);
    if (twin) throw invalid(`partitions ${twin.id} and ${index + 1} overlap: both are ${nameOf(part)}`);
    const definition = await nuclei.describe(part).catch((error: ConnectError) => {
      throw new ConnectError(`partition ${index + 1}: ${error.rawMessage}`, error.code);
    });
    const layout = layoutOf(definitionFromMessage(definition));
    for (const [earlier, other] of layouts.entries()) {
      const difference = differenceOf(other, layout, request.commonFields);
      if (difference)
        throw invalid(
          `the FDTs of ${nameOf(given[earlier] as Target)} and ${nameOf(part)} do not match: ${difference}`,
        );
    }
    layouts.push(layout);
    const high = highOf(layout, field, part.high, partitions, index === given.length - 1);
    const access = accesses.get(part.access) ?? "full";
    partitions.push({
      id: index + 1,
      database: part.database,
      file: part.file,
      ...(high && { high }),
      access,
      critical: part.critical ?? true,
    });
  }
  const partitioning = {
    field,
    edition: (layouts[0] as FileLayout).edition,
    isnBits,
    home: (partitions[0] as Partition).database,
    partitions,
  };
  if (!request.skipRecordCheck) await checkRecords(partitioning, nuclei);
  return partitioning;
}

function differenceOf(a: FileLayout, b: FileLayout, commonOnly: boolean): string | undefined {
  if (a.edition !== b.edition) return "their databases follow different editions";
  if (a.storage.codePage !== b.storage.codePage) return "they have different code pages";
  const itemsOf = ({ fdt }: FileLayout): Map<string, object> =>
    new Map([...fdt.fields, ...fdt.derived].map((item) => [item.name, { ...item, longName: undefined }]));
  const [first, second] = [itemsOf(a), itemsOf(b)];
  for (const name of new Set([...first.keys(), ...second.keys()])) {
    const isCommon = first.has(name) && second.has(name);
    if (isCommon && !isDeepStrictEqual(first.get(name), second.get(name)))
      return `${name} is defined differently`;
    if (!isCommon && !commonOnly) return `only one has ${name}`;
  }
  const orderOf = ({ fdt }: FileLayout): string =>
    fdt.fields
      .filter(({ name }) => first.has(name) && second.has(name))
      .map(({ name }) => name)
      .join();
  return orderOf(a) === orderOf(b) ? undefined : "their fields are in different orders";
}

/** A record outside its partition's range would be missed by every search that is focused. */
async function checkRecords(partitioning: Partitioning, nuclei: Nuclei): Promise<void> {
  const { field, partitions } = partitioning;
  const { ownMax } = new IsnFormat(partitioning);
  const { link, end } = nuclei.newLink({ builtIn: "platform" });
  const ask = async (partition: Partition, command: string, operands: Partial<Call>): Promise<Result> => {
    const call = { ...bareCall({ command, file: partition.file }), ...operands };
    const { result, failure } = outcomeOf(await link.send(partition.database, messageOf(call), command));
    if (!failure || failure.response === Response.endOfFile) return result;
    throw unmet(`the records of ${nameOf(partition)} cannot be checked: ${failure.message}`);
  };
  try {
    for (const partition of partitions) {
      const topIsn = ((await ask(partition, "L1", { option2: "F" })).isn ?? 1) - 1;
      if (topIsn > ownMax)
        throw unmet(
          `${nameOf(partition)} has ISNs up to ${topIsn}, but a partition may have ${ownMax}; allow fewer partitions, or make the file extreme`,
        );
      for (const descending of field ? [false, true] : []) {
        const { entries: [outermost] = [] } = await ask(partition, "L9", {
          additions1: field,
          option2: descending ? "D" : "",
          bufferSets: [{ format: `${field}.`, record: "", recordSize: 4096, multifetchSize: 0 }],
          routing: { step: { after: undefined, descending, turned: false, onlyIsn: 0, slot: 0 } },
        });
        if (
          outermost &&
          !overlaps(partitioning, partition, { from: outermost.key, to: `${outermost.key}\0` })
        )
          throw unmet(
            `the record with ISN ${outermost.lowestIsn} in ${nameOf(partition)} has a value of ${field} that is not partition ${partition.id}'s`,
          );
      }
    }
  } finally {
    end();
  }
}

function nameOf({ database, file }: Target): string {
  return `file ${file} of database ${database}`;
}
