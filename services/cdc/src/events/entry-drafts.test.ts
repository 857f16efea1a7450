import { create } from "@bufbuild/protobuf";
import { LogEntrySchema, RecordChangeSchema } from "@inverta/api/plog/v1/log_entry";
import { expect, test } from "vitest";
import { EntryDrafts } from "./entry-drafts.ts";

test("a long transaction lets other work run, even if none of it is published", async () => {
  const entry = create(LogEntrySchema, { content: { case: "transaction", value: {} } });
  const change = create(RecordChangeSchema, { file: 2 });
  const turnsWanted = 3;
  let turns = 0;
  const otherWork = () => ++turns < turnsWanted && setImmediate(otherWork);
  setImmediate(otherWork);
  // It lasts until the other work is done, or is far longer than any real one.
  const changes = function* () {
    for (let count = 0; turns < turnsWanted && count < 20_000_000; count++) yield change;
  };
  const drafts = new EntryDrafts(undefined, undefined, { files: [1] });
  expect(await Array.fromAsync(drafts.of({ entry, changes }))).toEqual([]);
  expect(turns).toBe(turnsWanted);
});
