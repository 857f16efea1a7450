import { create } from "@bufbuild/protobuf";
import { type ServiceError, status } from "@grpc/grpc-js";
import {
  type DatabaseLocation,
  DirectoryService,
  FindDatabaseRequestSchema,
} from "@inverta/api/directory/v1/directory";
import { connectMsMax, methodOf, openGrpc } from "./grpc.ts";

/** Finds nuclei. Any of them can answer, so one that is down does not hide the others once they are known. */
export class Directory {
  readonly #entry: string;
  readonly #known = new Map<number, string>();

  constructor(entry: string) {
    this.#entry = entry;
  }

  /** Where a database takes calls; for database 0, the entry address. Rejects with the reason if nowhere. */
  async find(database: number): Promise<string> {
    if (database === 0) return this.#entry;
    let reason = "";
    for (const address of new Set([this.#entry, ...this.#known.values()])) {
      let location: DatabaseLocation | undefined;
      try {
        location = await ask(address, database);
      } catch (error) {
        const { code, details } = error as ServiceError;
        if (code === status.NOT_FOUND) throw new Error(details);
        reason ||= `no nucleus answers at ${address}`;
        continue;
      }
      if (!location?.active) throw new Error(`database ${database} has no active nucleus`);
      this.#known.set(database, location.callAddress);
      return location.callAddress;
    }
    throw new Error(reason);
  }
}

function ask(address: string, database: number): Promise<DatabaseLocation | undefined> {
  const grpc = openGrpc(address);
  const request = create(FindDatabaseRequestSchema, { database });
  const options = { deadline: Date.now() + connectMsMax };
  return new Promise((resolve, reject) => {
    grpc.makeUnaryRequest(
      ...methodOf(DirectoryService.method.findDatabase),
      request,
      options,
      (error, response) => {
        grpc.close();
        if (error) reject(error);
        else resolve(response?.location);
      },
    );
  });
}
