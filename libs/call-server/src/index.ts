export type {
  Arrival,
  BufferSet,
  Call,
  Outcome,
  Place,
  Prepare,
  ReadEntry,
  Result,
  Routing,
  SequenceStep,
} from "./calls/call.ts";
export { bareCall, blockOutput, callFromAcb, receivedWithAcb } from "./calls/call-conversion.ts";
export { commandIdIn, commandIdOf, isBlank } from "./calls/command-id.ts";
export { asksForMultifetch, Delivery } from "./calls/delivery.ts";
export { indexAbove } from "./calls/index-above.ts";
export { andThen, type MaybePromise } from "./calls/maybe-promise.ts";
export { SortKeys } from "./calls/sort-keys.ts";
export { type CallOutline, outlineOf } from "./messages/call-cost.ts";
export { callFromMessage, callOf, replyOf } from "./messages/call-messages.ts";
export type { RawExchange } from "./messages/raw-messages.ts";
export { failureOf, messageOf, outcomeOf } from "./messages/routed-messages.ts";
export {
  type CallBackend,
  type CallClient,
  callInProgress,
  noRoomForCall,
  type Origin,
  type ServedSession,
} from "./server/backend.ts";
export { type Lookups, type Participant, startCallServer } from "./server/call-server.ts";
export { ClientTable } from "./server/client-table.ts";
export { advertised, callServerSettings } from "./server/settings.ts";
