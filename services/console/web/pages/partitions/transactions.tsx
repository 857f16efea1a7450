import { type InDoubtTransaction, TransactionOutcome } from "@inverta/api/gateway/v1/transaction";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { Action } from "../../ui/actions.tsx";
import { Select } from "../../ui/fields.tsx";
import { counted, time, word } from "../../ui/format.ts";
import { Badge, Callouts, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";

const { COMMIT, BACK_OUT } = TransactionOutcome;

export function InDoubt(): ReactNode {
  const read = useRead(["in doubt"], (options) => api.transactions.listInDoubt({}, options), {
    everyMs: 2000,
  });
  return (
    <Panel title="Transactions in doubt" note="prepared, and holding their records">
      <Loaded read={read}>
        {({ transactions, unreachable }) => (
          <>
            <Callouts
              tone="warn"
              lines={unreachable.map(
                ({ database, problem }) => `Database ${database} may have more: ${problem}`,
              )}
            />
            <Table
              rows={transactions}
              keyOf={({ id }) => id}
              empty={
                unreachable.length > 0 ? "None in the databases that answer." : "No transaction is in doubt."
              }
              columns={[
                ["Transaction", ({ id }) => id, "code"],
                ["Prepared", ({ prepareTime }) => time(prepareTime)],
                ["User", ({ userId }) => userId],
                ["Databases", ({ databases }) => databases.join(", ")],
                [
                  "Waiting in",
                  ({ parts }) =>
                    parts
                      .map(({ database, heldRecords }) => `${database} (${counted(heldRecords, "hold")})`)
                      .join(", "),
                  "text",
                ],
                ["Decision", (transaction) => <Decision transaction={transaction} />],
                ["Actions", (transaction) => <Force transaction={transaction} />, "actions"],
              ]}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function Decision({ transaction: { decision, foreign } }: { transaction: InDoubtTransaction }): ReactNode {
  if (decision) return <Badge tone="info">{word(TransactionOutcome, decision)}</Badge>;
  return <Badge tone="warn">{foreign ? "another platform's" : "none yet"}</Badge>;
}

function Force({ transaction: { id, decision } }: { transaction: InDoubtTransaction }): ReactNode {
  const outcomes = decision ? [decision] : [BACK_OUT, COMMIT];
  return (
    <Action
      label="Force"
      title="Force a transaction"
      lead="It ends wherever it is prepared, and is recorded as suspect, since its databases may then disagree."
      needs="administer"
      confirm={id}
      run={async (values) => {
        const outcome = Number(values.text("outcome")) as TransactionOutcome;
        const { unreachable } = await api.transactions.forceTransaction({ id, outcome });
        const rest = unreachable.map(({ database }) => `; database ${database} may still have it`).join("");
        return `transaction ${id} is ${outcome === COMMIT ? "committed" : "backed out"}${rest}`;
      }}
    >
      <Select
        name="outcome"
        label="Outcome"
        choices={outcomes.map((each) => [each, word(TransactionOutcome, each)])}
      />
    </Action>
  );
}

export function Suspects(): ReactNode {
  const read = useRead(["suspects"], (options) => api.transactions.listSuspects({}, options), {
    everyMs: 5000,
  });
  return (
    <Panel title="Suspect transactions" note="their databases may disagree">
      <Loaded read={read}>
        {({ suspects }) => (
          <Table
            rows={suspects}
            keyOf={({ id }) => id}
            empty="No transaction is suspect."
            columns={[
              ["Transaction", ({ id }) => id, "code"],
              ["Since", (suspect) => time(suspect.time)],
              ["User", ({ userId }) => userId],
              ["Databases", ({ databases }) => databases.join(", ")],
              ["Outcome", ({ outcome }) => word(TransactionOutcome, outcome)],
              ["Cause", ({ cause, forcedBy }) => (forcedBy ? `${cause}, by ${forcedBy}` : cause), "text"],
              ["Actions", ({ id }) => <Forget id={id} />, "actions"],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function Forget({ id }: { id: string }): ReactNode {
  return (
    <Action
      label="Forget"
      title="Forget a suspect transaction"
      lead="It leaves this list, and no record changes. Check first that its databases agree."
      needs="administer"
      confirm={id}
      run={async () => {
        await api.transactions.forgetSuspect({ id });
        return `transaction ${id} is forgotten`;
      }}
    />
  );
}
