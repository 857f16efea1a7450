export { type Catalog, type CatalogOptions, openCatalog } from "./catalog.ts";
export { type Database, databaseNumberMax } from "./databases.ts";
export { type CatalogFile, type FdtVersion, fileNumberMax } from "./files.ts";
export type { LeaseHolder } from "./leases.ts";
export type { LogReader, LogReaderId } from "./log-readers.ts";
export { channelOf } from "./notifications.ts";
export type { FileParameters } from "./schema/files.ts";
export type { LogId, Segment } from "./segments.ts";
export type { Subscription } from "./subscriptions.ts";
