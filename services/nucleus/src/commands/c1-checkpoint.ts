import { create } from "@bufbuild/protobuf";
import { UserNoteSchema } from "@inverta/api/plog/v1/log_entry";
import { Response, ResponseError } from "@inverta/call";
import { type ByteString, fromByteString } from "@inverta/encoding";
import type { CallContext } from "../calls/call-context.ts";
import { checkRights } from "../protection/rights.ts";
import { commit, etDataOf } from "./et-end-transaction.ts";

interface Note {
  name?: ByteString;
  data?: ByteString | undefined;
  file?: number;
}

const noteBytesMax = { open: 2000, mainframe: 32_767 };

/** C1: a checkpoint, named by the command ID. Option F also flushes the buffers. */
export async function writeCheckpoint(context: CallContext): Promise<void> {
  await writeNote(context, { name: context.requiredCommandId() });
  if (context.hasOption("F")) await context.flushBuffers();
}

/** C3: an exclusive user's checkpoint. Option E also stores user data, which RE and OP return. */
export async function writeExclusiveCheckpoint(context: CallContext): Promise<void> {
  const { session } = context;
  if (session.profile?.fileList.userType !== "exclusive") {
    throw new ResponseError(
      Response.invalidCommand,
      "C3 is for a user who opened with EXU or EXF, and without UPD",
      { subcode: 11 },
    );
  }
  const etData = etDataOf(context);
  await commit(context, { etData });
  await writeNote(context, { data: etData });
  await context.flushBuffers();
}

/** C5: the record buffer goes to the log, outside any transaction. Option R addresses it to the readers of a file. */
export async function writeUserData(context: CallContext): Promise<void> {
  const { call, nucleus } = context;
  const [{ record: data }] = call.bufferSets;
  const bytesMax = noteBytesMax[nucleus.edition];
  if (data.length > bytesMax) {
    throw new ResponseError(Response.recordBufferTooLong, `C5 takes ${bytesMax} bytes at most`, {
      buffer: "R",
    });
  }
  const file = call.option1 === "R" ? context.unguardedFile().number : 0;
  if (file) checkRights(context, file, "update");
  await writeNote(context, { data, file });
}

async function writeNote(context: CallContext, { name = "", data = "", file = 0 }: Note): Promise<void> {
  const { call, nucleus, session, traceparent } = context;
  const value = create(UserNoteSchema, {
    command: call.command,
    name: fromByteString(name),
    data: fromByteString(data),
    file,
    session: session.identity,
    userId: session.profile?.userId,
  });
  context.wroteLog = true;
  context.workIos++;
  await context.waitForLog(
    nucleus.logWriter.append({ case: "userNote", value }, data.length + 100, traceparent),
  );
}
