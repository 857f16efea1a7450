import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ConnectRouter } from "@connectrpc/connect";
import { ControlService, FileLockKind } from "@inverta/api/nucleus/v1/control";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import type { OperatorLock } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { listedRecordsMax, listHolds } from "../holds/contention.ts";
import type { Nucleus } from "../nucleus.ts";
import type { EndedState } from "../operator/ended.ts";
import { listUsers, stopUsers } from "../operator/users.ts";

const suspendedSecondsMax = 86_400;

const lockKinds: Record<OperatorLock, FileLockKind> = {
  all: FileLockKind.ALL,
  users: FileLockKind.USERS,
  "non-exclusive": FileLockKind.NON_EXCLUSIVE,
  advance: FileLockKind.ADVANCE,
};

export function addOperatorRoutes(router: ConnectRouter, active: () => Nucleus, ended: EndedState): void {
  router.service(OperatorService, {
    listHolds(request) {
      const nucleus = active();
      if (request.limit > listedRecordsMax)
        throw new InputError(`the limit may be ${listedRecordsMax} at most`);
      if (request.file && !nucleus.files.get(request.file))
        throw new ConnectError(`database ${nucleus.database} has no file ${request.file}`, Code.NotFound);
      return listHolds(nucleus, request);
    },
    listUsers: (request) => listUsers(active(), request),
    listHoldEvents: () => ({ events: active().operator.usage.holdEvents }),
    getStatistics: () => active().operator.usage.statistics(),
    resetStatistics({ parts }) {
      const { usage } = active().operator;
      const statistics = usage.statistics();
      usage.reset(parts);
      return { statistics };
    },
  });

  router.service(ControlService, {
    stopUsers: ({ selection }) => stopUsers(active(), selection),

    listFileLocks: () => ({
      locks: Object.fromEntries(
        Array.from(active().operator.locks.byFile, ([file, lock]) => [file, lockKinds[lock]]),
      ),
    }),

    async setFileLock({ file, kind }) {
      const { locks, turns } = active().operator;
      const lock = (Object.keys(lockKinds) as OperatorLock[]).find((name) => lockKinds[name] === kind);
      if (!lock && kind !== FileLockKind.UNSPECIFIED)
        throw new InputError(`there is no kind of lock ${kind}`);
      return { backedOut: await turns.run(() => locks.set(file, lock)) };
    },

    async suspendTransactions({ waitSeconds, resumeSeconds, resumeAtOnce }, { signal }) {
      const { operator, settings } = active();
      if (Math.max(waitSeconds, resumeSeconds) > suspendedSecondsMax)
        throw new InputError(`either time may be ${suspendedSecondsMax} seconds at most`);
      const waitMs = (waitSeconds || settings.transactionSeconds) * 1000;
      const resumeMs = (resumeSeconds || 120) * 1000;
      const { position, backedOut } = await operator.suspension.suspend({ waitMs, resumeMs }, signal);
      if (resumeAtOnce) await operator.suspension.resume();
      const resumeTime = timestampFromMs(Date.now() + (resumeAtOnce ? 0 : resumeMs));
      return { position: BigInt(position), backedOut, resumeTime };
    },

    resumeTransactions: async () => ({ position: BigInt(await active().operator.suspension.resume()) }),

    listParameters: () => ({ parameters: active().operator.parameters.list() }),

    async setParameters({ values, untilStop }) {
      const { operator } = active();
      const { names, ignored } = await operator.setParameters(values, untilStop);
      return { parameters: operator.parameters.list(names), ignored };
    },

    endNucleus: async ({ mode }) => ({ backedOut: await active().operator.end(mode) }),

    startNucleus: async () => ({ wasEnded: await ended.start() }),

    listUserProfiles: ({ after }, { signal }) => active().operator.profiles.page(after, signal),

    async putUserProfile({ profile }) {
      const { profiles, turns } = active().operator;
      await turns.run(() => profiles.put(profile));
      return {};
    },

    async deleteUserProfiles({ userId }, { signal }) {
      const { profiles, turns } = active().operator;
      return { deleted: await turns.run(() => profiles.delete(userId, signal)) };
    },
  });
}
