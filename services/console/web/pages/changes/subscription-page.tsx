import { Encoding } from "@inverta/api/cdc/v1/subscription";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { bytes, count, word } from "../../ui/format.ts";
import { Callouts, Facts, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { LiveTail } from "./live-tail.tsx";
import { SubscriptionButtons, SubscriptionState } from "./subscriptions.tsx";

export function SubscriptionPage({ name }: { name: string }): ReactNode {
  const read = useRead(
    ["subscription", name],
    (options) => api.subscriptions.getSubscription({ name }, options),
    { everyMs: 2000 },
  );
  const current = read.data?.subscription;
  return (
    <Page
      title={name}
      parent={["Changes", "/changes"]}
      actions={current && <SubscriptionButtons subscription={current} />}
    >
      <Panel>
        <Loaded read={read}>
          {({ subscription, stream }) =>
            subscription && (
              <>
                <Callouts tone="bad" lines={[subscription.problem]} />
                <Callouts tone="warn" lines={[subscription.warning]} />
                <Facts
                  facts={{
                    State: <SubscriptionState subscription={subscription} />,
                    Files: subscription.files.join(", "),
                    "Partitions of":
                      subscription.membership &&
                      `file ${subscription.membership.file} of database ${subscription.membership.database}`,
                    Position: count(subscription.position),
                    Lag: count(subscription.lag),
                    Messages: stream && `${count(stream.messages)}, ${bytes(stream.bytes)}`,
                    Encoding: word(Encoding, subscription.encoding),
                    Subjects: <code>{subscription.subjects}</code>,
                    Filter: subscription.selections.flatMap(({ filter }) => filter || []).join("; "),
                    "Consumers' lag": stream?.consumers
                      .map((consumer) => `${consumer.name} ${count(consumer.lag)}`)
                      .join(", "),
                  }}
                />
              </>
            )
          }
        </Loaded>
      </Panel>
      <LiveTail name={name} />
    </Page>
  );
}
