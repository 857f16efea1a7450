import { Response, ResponseError } from "@inverta/call";
import { asksForMultifetch } from "@inverta/call-server";
import { isnMax } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { positionOf } from "../calls/read-positions.ts";
import { RecordReader } from "../calls/record-reader.ts";
import { ListCursor } from "../pool/list-cursor.ts";
import { isnOrder } from "../pool/section.ts";

/** L2 and L5. Physical order is ISN order here. */
export async function readPhysical(context: CallContext, holding: boolean): Promise<void> {
  const { call, session } = context;
  const file = context.file(holding);
  const id = context.requiredCommandId();
  let cursor = positionOf(context, id, "physical")?.cursor;
  const reader = new RecordReader(context, file, { holding, multifetch: asksForMultifetch(context) });
  if (!cursor) {
    if (call.isn > isnMax || (call.isn > 0 && !(await file.image(call.isn, context)))) {
      throw new ResponseError(
        Response.invalidStartIsn,
        `file ${file.number} has no ISN ${call.isn} to start after`,
      );
    }
    cursor = new ListCursor(isnOrder, { key: "", isn: call.isn }, false, reader.delivery.capacity);
  }
  let ended = false;
  await reader.readOn(reader.along(cursor), () => {
    ended = true;
    session.commandIds.releasePosition(id);
  });
  if (!ended) session.commandIds.keepPosition(id, { kind: "physical", file: file.number, cursor });
}
