import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError, type HandlerContext, type ServiceImpl } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import { FileChangeSchema } from "@inverta/api/nucleus/v1/file_change";
import type { FileStatusSchema, NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { type CatalogFile, fileNumberMax } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { callerOf, platformCaller, Wakeup } from "@inverta/service";
import { definitionToMessage } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { stateOf } from "./file-events.ts";

type FileRoutes = Omit<ServiceImpl<typeof NucleusService>, "flushBuffers" | "followLog" | "getStatus">;

const historyEventsMax = 1000;
const noChange = create(FileChangeSchema);

/** The methods of NucleusService that concern files. */
export function fileRoutes(active: () => Nucleus): FileRoutes {
  return {
    defineFile: async (request, context) => ({
      definition: definitionToMessage(await active().maintenance.define(request, userOf(context))),
    }),

    async addFields({ file, fields: definitions, ddm }, context) {
      const change = create(FileChangeSchema, { kind: { case: "addFields", value: { definitions, ddm } } });
      const request = { file, change, user: userOf(context) };
      const { plan, position } = await active().maintenance.changes.change(request, context.signal);
      if (position === undefined)
        throw new InputError(
          "an added field that is a descriptor needs a rebuild; give the change to RebuildFile",
        );
      const next = plan.steps.find((step) => step.file.number === file)?.next;
      return { definition: next && definitionToMessage(next), position: BigInt(position) };
    },

    async changeFile({ file, change = noChange }, context) {
      const request = { file, change, user: userOf(context) };
      const { plan, position } = await active().maintenance.changes.change(request, context.signal);
      if (position === undefined) return { needsRebuild: true };
      return {
        files: plan.steps.map(({ next }) => statusOf(next)),
        position: BigInt(position),
        detail: plan.detail,
      };
    },

    async listFileHistory({ file }) {
      const { catalog, database } = active();
      const events =
        file > fileNumberMax ? [] : await catalog.files.history(database, file, historyEventsMax);
      if (events.length === 0)
        throw new ConnectError(`database ${database} never had a file ${file}`, Code.NotFound);
      return {
        entries: events.map(({ position, time, version, detail, user }) => ({
          position: BigInt(position),
          timeMicros: BigInt(time.getTime()) * 1000n,
          fdtVersion: version,
          detail,
          user,
        })),
      };
    },

    async getFileVersion({ file, fdtVersion }) {
      const { catalog, database } = active();
      const latest = file > fileNumberMax ? 0 : (await catalog.files.nextVersion(database, file)) - 1;
      if (latest === 0)
        throw new ConnectError(`database ${database} never had a file ${file}`, Code.NotFound);
      const found =
        fdtVersion <= latest && (await catalog.files.findVersion(database, file, fdtVersion || latest));
      if (found) return { definition: definitionToMessage(found) };
      throw new ConnectError(
        `file ${file} has no FDT version ${fdtVersion}; its latest is ${latest}`,
        Code.NotFound,
      );
    },

    async refreshFile({ file }, context) {
      const { maintenance, fileLocks } = active();
      const locked = await fileLocks.quiesce(file, context.signal);
      return { position: BigInt(await maintenance.refresh(locked, undefined, userOf(context))) };
    },

    deleteFile: async ({ file }, context) => ({
      position: BigInt(await active().maintenance.delete(file, userOf(context), context.signal)),
    }),

    listFiles(_, context) {
      const files = active().files.all().map(stateOf);
      // Whoever has a cipher check can try out codes at leisure.
      const isTrusted = callerOf(context).may(Right.ADMINISTER);
      const shown = (file: CatalogFile): CatalogFile =>
        isTrusted || !file.parameters.cipherCheck
          ? file
          : { ...file, parameters: { ...file.parameters, cipherCheck: "*" } };
      return { files: files.map(shown).map(statusOf) };
    },

    async *lockFile(request, { signal }) {
      const { switches } = active();
      const lock = await switches.lock(request, signal);
      yield* whileHeld(signal, lock.switched.promise, () => switches.unlock(lock), {
        file: statusOf(lock.next),
        currentGeneration: BigInt(lock.file?.generation ?? 0),
        nextGeneration: BigInt(lock.next.generation),
      });
    },

    switchGeneration: async (request, context) => ({
      position: BigInt(await active().switches.switchGeneration(request, userOf(context, request.user))),
    }),

    async *reserveFile({ file, change = noChange, user }, context) {
      const { reservations } = active().maintenance.changes;
      const held = await reservations.reserve({ file, change, user: userOf(context, user) }, context.signal);
      const files = held.plan.steps.map((step, index) => ({
        current: statusOf(stateOf(step.file)),
        currentGeneration: BigInt(step.file.generation),
        next: definitionToMessage(step.next),
        nextGeneration: BigInt(held.generations[index] ?? 0),
      }));
      const release = (): void => void reservations.release(held);
      yield* whileHeld(context.signal, held.switched.promise, release, { files, detail: held.plan.detail });
    },

    async switchRebuiltFile(request) {
      const { position, conflicts } = await active().maintenance.changes.reservations.trySwitch(request);
      return { position: position === undefined ? undefined : BigInt(position), conflicts };
    },
  };
}

/** Sends the one message of a call that stands for a lock, and lasts until the switch. */
async function* whileHeld<Message>(
  signal: AbortSignal,
  switched: Promise<void>,
  release: () => void,
  message: Message,
): AsyncGenerator<Message> {
  // A generator whose reader has gone may never be resumed, so the release cannot wait for `finally`.
  if (signal.aborted) return release();
  signal.addEventListener("abort", release);
  const done = new Wakeup();
  void switched.then(() => done.notify());
  yield message;
  await done.wait(signal);
}

/** A utility says whom it works for. */
function userOf(context: HandlerContext, stated = ""): string {
  const caller = callerOf(context);
  return (caller === platformCaller && stated) || caller.name;
}

export function statusOf(file: CatalogFile): MessageInitShape<typeof FileStatusSchema> {
  return { definition: definitionToMessage(file), topIsn: BigInt(file.topIsn), parameters: file.parameters };
}
