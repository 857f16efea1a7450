import { metrics } from "@inverta/service";
import type { Hub } from "./hub/hub.ts";

export const receivedMessages = metrics.counter({
  name: "inverta_review_messages_total",
  help: "Batches of commands and of spans from NATS, by whether they were taken or ignored as invalid.",
  labels: ["outcome"],
});

export function addHubMetrics(hub: Hub): void {
  const labels = ["database"];
  const received = metrics.counter({
    name: "inverta_review_commands_total",
    help: "Commands received.",
    labels,
  });
  const lost = metrics.counter({
    name: "inverta_review_lost_commands_total",
    help: "Commands whose events never arrived, whether the nucleus dropped them or NATS lost them.",
    labels,
  });
  hub.observe({
    batch({ database, events }, dropped) {
      received.with(database).add(events.length);
      lost.with(database).add(dropped);
    },
  });
}
