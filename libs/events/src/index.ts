export { serverUrlsOf } from "@inverta/service/nats-options";
export {
  Bookmark,
  BookmarkTakenError,
  deleteBookmark,
  ensureBookmarkStream,
  listBookmarks,
} from "./bookmarks.ts";
export { connectNats, describeNatsRefusal, inboxOf, isNatsRefusal, type NatsAccess } from "./connect-nats.ts";
export { decodeMessage, isPublished } from "./decode.ts";
export { findStreams, interleave, type MemberStream } from "./members.ts";
export type { ChangeEventJson, JsonRecord, JsonValue, NoticeJson, StreamMessage } from "./messages.ts";
export * from "./names.ts";
export { findStream, NoStreamError, readStream, type StreamItem } from "./read-stream.ts";
