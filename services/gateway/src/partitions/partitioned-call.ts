import { Response, ResponseError, RoutingSubcode } from "@inverta/call";
import { type BufferSet, type Call, commandIdIn, isBlank, type Result } from "@inverta/call-server";
import type { Partition, PartitionedFile, Partitioning } from "@inverta/catalog";
import type { ByteString } from "@inverta/encoding";
import { IsnFormat } from "@inverta/store/partitioning";
import type { Router } from "../routing/router.ts";
import { type CommandIds, noRoomForLists } from "./command-ids.ts";

/** With it, Vista marks a standard response that is its own. */
export const VISTA_SUBCODE = 249;

const outages = new Set<number>([
  Response.databaseNotActive,
  Response.connectionLost,
  Response.fileUnavailable,
]);

/** One call to a partitioned file while it runs. */
export class PartitionedCall {
  readonly router: Router;
  readonly source: number;
  readonly call: Call;
  readonly file: PartitionedFile;
  readonly partitioning: Partitioning;
  /** Those that the session sees, with its options, by ID. */
  readonly visible: Partition[];
  readonly isns: IsnFormat;
  readonly ids: CommandIds;
  readonly result: Result = {};
  /** Why each has been left out of this call. */
  readonly #unavailable = new Map<Partition, ResponseError>();
  #reservedBytes = 0;

  constructor(router: Router, source: number, call: Call, file: PartitionedFile) {
    this.router = router;
    this.source = source;
    this.call = call;
    this.file = file;
    this.partitioning = file.partitioning;
    this.visible = router.partitionOptions.visible(file);
    this.isns = new IsnFormat(file.partitioning);
    this.ids = router.commandIdsOf(source);
  }

  commandId(): ByteString {
    return commandIdIn(this.call, this.result, this.ids);
  }

  requiredCommandId(): ByteString {
    const id = this.commandId();
    if (!id) throw new ResponseError(Response.invalidCommandId, `${this.call.command} needs a command ID`);
    return id;
  }

  hasOption(letter: string): boolean {
    return this.call.option1 === letter || this.call.option2 === letter;
  }

  /** With the format buffers that the call may have left out, since its format ID is known. */
  bufferSets(): Call["bufferSets"] {
    const { bufferSets, additions5 } = this.call;
    const id = additions5 || this.commandId();
    if (!id) return bufferSets;
    if (!isBlank(bufferSets[0].format)) {
      this.ids.formats.set(
        id,
        bufferSets.map(({ format }) => format),
      );
      return bufferSets;
    }
    const known = this.ids.formats.get(id);
    return bufferSets.map(
      (set, index): BufferSet => ({ ...set, format: known?.[index] ?? set.format }),
    ) as Call["bufferSets"];
  }

  /** Throws `response` unless the session sees the partition that the ISN names. */
  partitionOf(isn: number, response: number = Response.invalidIsn): Partition {
    const id = this.isns.idIn(isn);
    const partition = this.visible.find((each) => each.id === id);
    if (partition) return partition;
    throw new ResponseError(
      response,
      `ISN ${isn} belongs to no partition of file ${this.call.file} that the session sees`,
      { subcode: VISTA_SUBCODE },
    );
  }

  checkWritable({ id, access }: Partition): void {
    if (access === "read")
      throw notRouted("restricted", `partition ${id} of file ${this.call.file} may only be read`);
  }

  /** The call with these changes, for one partition. Throws its response, unless that is 0. */
  async ask(partition: Partition, changes: Partial<Call>): Promise<Result> {
    const { router, source, file } = this;
    const call = { ...this.call, file: partition.file, commandId: "", additions5: "", ...changes };
    const { result, failure } = await router.ask(source, partition.database, call);
    router.partitionOptions.noteAvailability(file, partition.id, !outages.has(failure?.response ?? 0));
    if (failure) throw failure;
    return result;
  }

  /** Works on all at once. One that is unavailable gives undefined if it is not critical, and so does response 3. */
  async each<Value>(
    partitions: readonly Partition[],
    work: (partition: Partition) => Promise<Value>,
  ): Promise<(Value | undefined)[]> {
    const settled = await Promise.allSettled(
      partitions.map((partition) => (this.#unavailable.has(partition) ? undefined : work(partition))),
    );
    const faults: unknown[] = [];
    const values = settled.map((outcome, index) => {
      if (outcome.status === "fulfilled") return outcome.value;
      const { reason } = outcome;
      if (reason instanceof ResponseError && outages.has(reason.response))
        this.#unavailable.set(partitions[index] as Partition, reason);
      else if (!isResponse(reason, Response.endOfFile)) faults.push(reason);
      return undefined;
    });
    if (faults.length > 0) throw faults.find((fault) => isResponse(fault, Response.backedOut)) ?? faults[0];
    if (this.#unavailable.size > 0) this.#checkOutage();
    return values;
  }

  /** Counts memory that the call keeps until it ends. */
  readonly reserve = (bytes: number): void => {
    if (!this.ids.share.take(bytes)) throw noRoomForLists(this.ids.share);
    this.#reservedBytes += bytes;
  };

  releaseReserved(): void {
    this.ids.share.add(-this.#reservedBytes);
    this.#reservedBytes = 0;
  }

  #checkOutage(): void {
    const critical = this.#unavailable.entries().find(([partition]) => partition.critical);
    const { file } = this.call;
    if (this.#unavailable.size === this.visible.length)
      throw new ResponseError(
        critical ? Response.fileUnavailable : Response.endOfFile,
        `no partition of file ${file} is available`,
        { subcode: VISTA_SUBCODE },
      );
    if (critical)
      throw notRouted(
        "criticalPartition",
        `the critical partition ${critical[0].id} of file ${file} is unavailable: ${critical[1].message}`,
      );
  }
}

export function notRouted(cause: keyof typeof RoutingSubcode, message: string): ResponseError {
  return new ResponseError(Response.notRouted, message, { subcode: RoutingSubcode[cause] });
}

export function isResponse(error: unknown, response: number): error is ResponseError {
  return error instanceof ResponseError && error.response === response;
}
