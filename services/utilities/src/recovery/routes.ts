import { Code, ConnectError } from "@connectrpc/connect";
import { RecoveryService } from "@inverta/api/utilities/v1/recovery";
import { databaseNumberMax } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { callerOf, type Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { backout, checkBackout } from "./backout/backout.ts";
import { Catalogue, saveFromMessage, saveToMessage } from "./catalogue.ts";
import { describePlan } from "./plan/describe-plan.ts";
import { Plog } from "./plog.ts";
import type { Recovery } from "./recovery.ts";
import { CallerFiles } from "./restore/caller-files.ts";
import { checkStart, cleanUpRestore, restore } from "./restore/restore.ts";
import { orderOf, saveBytes, saveToFolder } from "./save/save.ts";
import { SaveFolder } from "./save/save-folder.ts";
import { scheduleFromMessage, scheduleToMessage } from "./save/schedule.ts";
import { Scheduler } from "./save/scheduler.ts";

export function recoveryRoutes(parts: Parts): Routes {
  const { catalog, jobs, settings, service } = parts;
  const folder = new SaveFolder(settings.saveFolder);
  const catalogue = new Catalogue(catalog, folder);
  const recovery: Recovery = { ...parts, folder, catalogue, plog: new Plog(settings) };
  const scheduler = new Scheduler(recovery);
  jobs.onUnfinished("save", ({ draft }) => folder.removeDraft(String(draft)));
  for (const kind of ["restore", "regenerate"] as const)
    jobs.onUnfinished(kind, (leftovers) => cleanUpRestore(catalog, leftovers));

  return (router) => {
    // Only now, since a job that began before the service's recovery would be taken for one of its last run.
    service.loop("scheduled saves", (signal) => scheduler.run(signal));
    router.service(RecoveryService, {
      async *save(request, context) {
        const order = await orderOf(recovery, request);
        const { database, files } = order;
        yield* jobs.attachedStream(
          { kind: "save", database, files, user: callerOf(context).name },
          context.signal,
          async function* (job) {
            for await (const data of saveBytes(recovery, order, job)) yield { data, job: BigInt(job.id) };
          },
        );
      },

      async saveToFolder({ save }, context) {
        if (!save) throw new InputError("say what is to be saved");
        const order = await orderOf(recovery, save, ({ inFolder }) => inFolder);
        const { database, files } = order;
        const request = { kind: "save", database, files, user: callerOf(context).name } as const;
        return { job: await jobs.start(request, (job) => saveToFolder(recovery, order, job)) };
      },

      async *restore(requests, context) {
        const caller = new CallerFiles(requests, context.signal);
        const start = await caller.start();
        checkStart(start);
        const { database, files, regenerate } = start;
        const request = {
          kind: regenerate ? "regenerate" : "restore",
          database,
          files,
          user: callerOf(context).name,
        } as const;
        yield* caller.responses(
          jobs.attached(request, context.signal, (job) => {
            caller.attach(job);
            return restore(recovery, start, caller, job);
          }),
        );
      },

      async backout(request, context) {
        const id = await checkBackout(recovery, request);
        const described = {
          kind: "backout",
          database: id.database,
          files: request.files,
          user: callerOf(context).name,
        } as const;
        return { job: await jobs.start(described, (job) => backout(recovery, id, request, job)) };
      },

      planRecovery: (request, { signal }) =>
        describePlan(recovery, { ...request, database: known(request.database) }, signal),

      catalogueSave: async ({ save }) => ({ warning: await catalogue.add(saveFromMessage(save)) }),

      async listSaves({ database }) {
        const schedules = (await catalog.saves.schedules()).filter(
          (each) => !database || each.database === database,
        );
        const saves = await catalog.saves.list(known(database));
        return {
          saves: saves.map(saveToMessage),
          schedules: schedules.map(scheduleToMessage),
          folder: folder.location,
        };
      },

      async forgetSave({ id }) {
        const save = await catalogue.find(id);
        await catalogue.refuseIfNeeded(save);
        await catalogue.forget(save);
        return { save: saveToMessage(save) };
      },

      async setSaveSchedule({ schedule: message }) {
        const database = message?.database ?? 0;
        if (!message || !(await catalog.databases.find(database)))
          throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
        if (message.cron === "") return catalog.saves.removeSchedule(database).then(() => ({}));
        folder.checkIsSet();
        const schedule = scheduleFromMessage(message);
        await catalog.saves.setSchedule(schedule);
        scheduler.changed.notify();
        return { schedule: scheduleToMessage(schedule) };
      },
    });
  };
}

function known(database: number): number {
  if (database <= databaseNumberMax) return database;
  throw new InputError(`the database number must be from 1 to ${databaseNumberMax}`);
}
