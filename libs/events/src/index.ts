export { Bookmark, BookmarkTakenError, deleteBookmark, listBookmarks } from "./bookmarks.ts";
export { decodeMessage, isPublished } from "./decode.ts";
export type { ChangeEventJson, JsonRecord, JsonValue, NoticeJson, StreamMessage } from "./messages.ts";
export * from "./names.ts";
export { connectNats, findStream, NoStreamError, readStream, type StreamItem } from "./read-stream.ts";
