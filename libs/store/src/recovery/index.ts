export {
  checksumOf,
  damaged,
  decodeSegment,
  encodeSegment,
  firstPositionIn,
  folderOf,
  historyIn,
  originFromMessage,
  originToMessage,
  type SegmentContent,
  segmentName,
} from "./segment-format.ts";
