import type { Subscription } from "@inverta/api/cdc/v1/subscription";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action, Command } from "../../ui/actions.tsx";
import { Check, Input } from "../../ui/fields.tsx";
import { FilesField } from "../../ui/file-fields.tsx";
import { count } from "../../ui/format.ts";
import { Badge, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

export function Subscriptions(): ReactNode {
  const database = useDatabase();
  const read = useRead(
    ["subscriptions", database],
    (options) => api.subscriptions.listSubscriptions({ database }, options),
    { everyMs: 2000 },
  );
  return (
    <Panel title="Subscriptions" note="change events on NATS" actions={<Subscribe />}>
      <Loaded read={read}>
        {({ subscriptions }) => (
          <Table
            rows={subscriptions}
            keyOf={({ name }) => name}
            empty="No subscription yet. One publishes each committed change of its files."
            columns={[
              ["Name", ({ name }) => <Link href={`/changes/${name}`}>{name}</Link>],
              ["Files", ({ files }) => files.join(", ")],
              [
                "State",
                (subscription) => (
                  <>
                    <SubscriptionState subscription={subscription} /> {subscription.problem}
                  </>
                ),
                "text",
              ],
              ["Position", ({ position }) => count(position), "number"],
              ["Entries behind", ({ lag }) => count(lag), "number"],
              ["Actions", (subscription) => <SubscriptionButtons subscription={subscription} />, "actions"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function SubscriptionState({
  subscription: { problem, paused, initialStates },
}: {
  subscription: Subscription;
}): ReactNode {
  if (problem) return <Badge tone="bad">failing</Badge>;
  if (paused) return <Badge tone="warn">paused</Badge>;
  return initialStates.length > 0 ? (
    <Badge tone="info">initial state</Badge>
  ) : (
    <Badge tone="good">publishing</Badge>
  );
}

export function SubscriptionButtons({
  subscription: { name, paused, membership },
}: {
  subscription: Subscription;
}): ReactNode {
  const [, navigate] = useLocation();
  const whole = membership?.subscription ?? name;
  const remove = async (): Promise<string> => {
    await api.subscriptions.unsubscribe({ name: whole });
    navigate("/changes");
    return `subscription ${whole} is deleted`;
  };
  return (
    <>
      <Command
        label={paused ? "Resume" : "Pause"}
        needs="administer"
        run={() => api.subscriptions.changeSubscription({ name, paused: !paused })}
      />
      <Action
        label="Delete"
        title={`Delete subscription ${whole}`}
        lead={`${membership ? "The streams of all its members go" : "Its stream goes"} too, with the events that nobody has read.`}
        needs="administer"
        confirm={whole}
        run={remove}
      />
    </>
  );
}

function Subscribe(): ReactNode {
  const database = useDatabase();
  const [, navigate] = useLocation();
  return (
    <Action
      label="Subscribe"
      title="New subscription"
      needs="administer"
      isPrimary
      run={async (values) => {
        const name = values.text("name");
        const [fields, filter] = [values.text("fields"), values.text("filter")];
        const selections = fields || filter ? [{ fields, filter }] : [];
        await api.subscriptions.subscribe({
          name,
          database,
          files: values.numbers("files"),
          selections,
          initialState: values.flag("initialState"),
        });
        navigate(`/changes/${name}`);
      }}
    >
      <Input name="name" label="Name" maxLength={64} required />
      <FilesField />
      <Input name="fields" label="Fields" placeholder="all" />
      <Input name="filter" label="Filter" placeholder="none" />
      <Check name="initialState" label="First send the records that are there now" />
    </Action>
  );
}
