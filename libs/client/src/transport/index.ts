// For the gateway, which carries other programs' calls. It is not part of the published library.
export { type Directory, type Location, NucleusDirectory } from "./directory.ts";
export { Link } from "./link.ts";
export { localReply } from "./messages.ts";
export type { Peer } from "./peer.ts";
export { gatewayHeader } from "./stream.ts";
export { Streams } from "./streams.ts";
