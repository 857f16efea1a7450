// The checks of a split that need no look at the records.
import { Code, ConnectError } from "@connectrpc/connect";
import type { SplitFileRequest } from "@inverta/api/utilities/v1/split";
import { type CatalogFile, fileNumberMax, type Partition, type PartitionedFile } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { layoutOf } from "@inverta/store";
import { accesses, checkVirtualFile, highOf, IsnFormat, isnBitsOf } from "@inverta/store/partitioning";
import { chooseFiles, findDatabase } from "../checks/choose-files.ts";
import type { FileId } from "../file-lock.ts";
import type { Parts } from "../parts.ts";

export async function planSplit(
  { catalog, nuclei }: Parts,
  request: SplitFileRequest,
  signal: AbortSignal,
): Promise<PartitionedFile> {
  const { into } = request;
  if (!into?.field) throw new InputError("a split needs a partitioning field");
  const { database, file, field, partitions: given } = into;
  checkVirtualFile(await catalog.routing.read(), into);
  const isnBits = isnBitsOf(given.length, into);

  await nuclei.ask(request.database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  const { all, chosen } = await chooseFiles(catalog, request.database, [request.file]);
  const source = chosen[0] as CatalogFile;
  const obstacle = obstacleOf(source, all);
  if (obstacle) throw unmet(`${nameOf(request)} cannot be split, since ${obstacle}`);
  const layout = layoutOf(source);
  const { edition } = layout;

  const partitions: Partition[] = [];
  for (const [index, part] of given.entries()) {
    const id = index + 1;
    if (part.file < 1 || part.file > fileNumberMax)
      throw new InputError(`partition ${id}: the file number must be from 1 to ${fileNumberMax}`);
    const twin = partitions.find((other) => other.database === part.database && other.file === part.file);
    if (twin) throw new InputError(`partitions ${twin.id} and ${id} overlap: both are ${nameOf(part)}`);
    const high = highOf(layout, field, part.high, partitions, id === given.length);
    if ((await findDatabase(catalog, part.database)).edition !== edition)
      throw unmet(
        `partition ${id}: database ${part.database} does not follow the source's ${edition} edition`,
      );
    if (await catalog.files.find(part.database, part.file))
      throw new ConnectError(
        `partition ${id}: database ${part.database} already has a file ${part.file}`,
        Code.AlreadyExists,
      );
    partitions.push({
      id,
      database: part.database,
      file: part.file,
      ...(high && { high }),
      access: accesses.get(part.access) ?? "full",
      critical: part.critical ?? true,
    });
  }
  const partitioning = { field, edition, isnBits, home: (partitions[0] as Partition).database, partitions };
  const { ownMax } = new IsnFormat(partitioning);
  if (source.topIsn > ownMax)
    throw unmet(
      `${nameOf(request)} has ISNs up to ${source.topIsn}, but a partition may have ${ownMax}; allow fewer partitions, or make the file extreme`,
    );
  return { database, file, partitioning };
}

/** Each of these ties a file to others of its database, or to a secret that the job does not have. */
function obstacleOf(source: CatalogFile, all: readonly CatalogFile[]): string | undefined {
  const { file, parameters } = source;
  if (parameters.expandedAnchor) return `it belongs to expanded file ${parameters.expandedAnchor}`;
  if (parameters.cipherCheck) return "it is ciphered";
  if (parameters.protection) return "it is protected by passwords, which belong to its database";
  if (parameters.ownerIdLength) return "it is a multiclient file";
  for (const other of all) {
    for (const { otherFile } of other.parameters.couplings ?? [])
      if (other.file === file || otherFile === file)
        return `it is coupled to file ${other.file === file ? otherFile : other.file}`;
    for (const item of parseFdt(other.fdt).derived)
      if (item.kind === "constraint" && (other.file === file || item.primaryFile === file))
        return `the referential constraint ${item.name} ties file ${other.file} to file ${item.primaryFile}`;
  }
  return undefined;
}

export function nameOf({ database, file }: FileId): string {
  return `file ${file} of database ${database}`;
}

function unmet(message: string): ConnectError {
  return new ConnectError(message, Code.FailedPrecondition);
}
