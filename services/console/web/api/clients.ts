import type { DescService } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError, createClient, type Interceptor } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { AccessService } from "@inverta/api/access/v1/access";
import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { ConsoleService } from "@inverta/api/console/v1/console";
import { PartitionService } from "@inverta/api/gateway/v1/partition";
import { TransactionService } from "@inverta/api/gateway/v1/transaction";
import { ControlService } from "@inverta/api/nucleus/v1/control";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { OperatorService } from "@inverta/api/nucleus/v1/operator";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { JobService } from "@inverta/api/postprocess/v1/job";
import { PostprocessService } from "@inverta/api/postprocess/v1/postprocess";
import { HistoryService } from "@inverta/api/review/v1/history";
import { ReviewService } from "@inverta/api/review/v1/review";
import { TraceService } from "@inverta/api/review/v1/trace";
import { DatabaseService } from "@inverta/api/utilities/v1/database";
import { UtilityJobService } from "@inverta/api/utilities/v1/job";
import { RebuildService } from "@inverta/api/utilities/v1/rebuild";
import { RecoveryService } from "@inverta/api/utilities/v1/recovery";
import { ReportService } from "@inverta/api/utilities/v1/report";
import { VerifyService } from "@inverta/api/utilities/v1/verify";
import { credentials, signOut } from "./token.ts";

/** The console's own calls wait mostly for a nucleus. */
function serverOf({ typeName }: DescService): string {
  const area = typeName.split(".")[1] ?? "";
  return { access: "utilities", console: "the nucleus or the console", nucleus: "the nucleus" }[area] ?? area;
}

/** gRPC-Web reports a failure in the body, so an expected one leaves no error in the browser's log. */
function clientOf<Service extends DescService>(service: Service, database = 0): Client<Service> {
  const sign: Interceptor = (next) => (request) => {
    const { token } = credentials.get();
    request.header.set("authorization", `Bearer ${token}`);
    if (database) request.header.set("inverta-database", String(database));
    return next(request).catch((error: unknown) => {
      const { code, rawMessage, cause } = ConnectError.from(error);
      if (code === Code.Unauthenticated && token === credentials.get().token) signOut(rawMessage);
      throw cause instanceof TypeError
        ? new ConnectError("the console is not answering", Code.Unavailable)
        : error;
    });
  };
  // Not in the interceptor, since Connect replaces what that throws once the time is up.
  const blame = (error: unknown): never => {
    const { code } = ConnectError.from(error);
    throw code === Code.DeadlineExceeded
      ? new ConnectError(`${serverOf(service)} is not answering in time`, code)
      : error;
  };
  const transport = createGrpcWebTransport({ baseUrl: location.origin, interceptors: [sign] });
  return createClient(service, {
    unary: (...call) => transport.unary(...call).catch(blame),
    stream: (...call) => transport.stream(...call).catch(blame),
  });
}

export const api = {
  access: clientOf(AccessService),
  console: clientOf(ConsoleService),
  databases: clientOf(DatabaseService),
  history: clientOf(HistoryService),
  jobs: clientOf(UtilityJobService),
  log: clientOf(PlogService),
  partitions: clientOf(PartitionService),
  postprocess: clientOf(PostprocessService),
  profiles: clientOf(JobService),
  rebuild: clientOf(RebuildService),
  recovery: clientOf(RecoveryService),
  report: clientOf(ReportService),
  review: clientOf(ReviewService),
  subscriptions: clientOf(SubscriptionService),
  targets: clientOf(TargetService),
  traces: clientOf(TraceService),
  transactions: clientOf(TransactionService),
  verify: clientOf(VerifyService),
  calls: (database: number): Client<typeof DirectCallService> => clientOf(DirectCallService, database),
  control: (database: number): Client<typeof ControlService> => clientOf(ControlService, database),
  nucleus: (database: number): Client<typeof NucleusService> => clientOf(NucleusService, database),
  operator: (database: number): Client<typeof OperatorService> => clientOf(OperatorService, database),
};
