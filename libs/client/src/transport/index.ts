// For the gateway, which carries other programs' calls. It is not part of the published library.
export type { Directory, Location } from "./directory.ts";
export { Link } from "./link.ts";
export type { Peer } from "./peer.ts";
export { Streams } from "./streams.ts";
