export type * from "./access.ts";
export { type Catalog, type CatalogOptions, openCatalog } from "./catalog.ts";
export type { Checkpoint } from "./checkpoints.ts";
export { type Database, databaseNumberMax } from "./databases.ts";
export type { GlobalTransactionId, SuspectTransaction } from "./decisions.ts";
export type { ExtractPosition } from "./extract-positions.ts";
export { type CatalogFile, type FdtVersion, fileNumberMax } from "./files.ts";
export type { GatewayAddresses } from "./gateways.ts";
export type { LeaseHolder } from "./leases.ts";
export type { Listener } from "./listeners.ts";
export type { LogReader, LogReaderId } from "./log-readers.ts";
export { channelOf } from "./notifications.ts";
export type { OperatorLock } from "./operations.ts";
export { postgresProbe } from "./probe.ts";
export type { ProfileRun } from "./profile-runs.ts";
export { profileReader, type SavedProfile } from "./profiles.ts";
export type { HistorySelection, Occurrence, OccurrenceHead, ReportHistory } from "./report-history.ts";
export type { CheckpointPart, ReportCheckpoint } from "./report-repository.ts";
export { PositionGoneError, type RetentionPolicy } from "./retention.ts";
export type {
  AttachedDatabase,
  ClientProfile,
  PartitionedFile,
  RoutingChanges,
  RoutingState,
  TranslationGeneration,
} from "./routing.ts";
export type * from "./saves.ts";
export type { FileParameters } from "./schema/files.ts";
export type {
  ClientSettings,
  Partition,
  PartitionAccess,
  Partitioning,
  RetryRule,
  TranslationRule,
} from "./schema/routing.ts";
export type {
  InitialState,
  IsnRange,
  StreamLimits,
  SubscribedFile,
  SubscriptionDefinition,
  SubscriptionRequest,
} from "./schema/subscriptions.ts";
export type { Flattening, TargetFileStatus } from "./schema/targets.ts";
export type { Decision } from "./schema/transactions.ts";
export type { LogId, Segment } from "./segments.ts";
export { ServiceLock } from "./service-lock.ts";
export type { FileSnapshot, PoolSnapshot, TimeRange } from "./snapshots.ts";
export { type Subscription, type SubscriptionChanges, subscriptionReader } from "./subscriptions.ts";
export type { NewTarget, Target } from "./targets.ts";
export type { UtilityJob, UtilityJobEnd } from "./utility-jobs.ts";
