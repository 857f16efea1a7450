import { connectGateway } from "./gateway.ts";

const ANSWER_MS_MAX = 2000;

/** For a command that found no nucleus. Undefined unless the gateway says that the database is virtual. */
export async function explainVirtual(database: number): Promise<Error | undefined> {
  try {
    const { PartitionService } = await import("@inverta/api/gateway/v1/partition");
    const gateway = await connectGateway(PartitionService);
    const { files } = await gateway.listPartitionedFiles({}, { timeoutMs: ANSWER_MS_MAX });
    const first = files.find((file) => file.database === database)?.partitions[0];
    return (
      first &&
      new Error(
        `database ${database} is virtual, and this needs a real one; name a partition, such as file ${first.file} of database ${first.database} (see "inverta partition list")`,
      )
    );
  } catch {
    return undefined;
  }
}
