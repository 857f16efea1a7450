import { BufferType } from "@inverta/api/call/v1/direct_call";
import { commandName } from "@inverta/call/command-name";
import { describeResponse } from "@inverta/call/response-text";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useStore } from "../../api/store.ts";
import { useDatabase, useParameters } from "../../shell/address.ts";
import { Input, Row, Select, TextArea, WholeNumber } from "../../ui/fields.tsx";
import { Form, type Values } from "../../ui/form.tsx";
import { capital, count, counted, duration, sentence, word } from "../../ui/format.ts";
import { Badge, Page, Panel } from "../../ui/layout.tsx";
import { Empty } from "../../ui/states.tsx";
import { dumpOf, isnsOf, textOf } from "./buffers.ts";
import { conversations, type Exchange, send } from "./calls.ts";

const commands = "L1 L2 L3 L4 L5 L6 L9 LF S1 S2 S4 S5 S8 S9 N1 N2 A1 E1 HI RI ET BT OP CL RC RE C1 C5".split(
  " ",
);
/** A link has the last call without its record buffer and its secrets. */
const linked = ["cmd", "file", "isn", "isl", "isq", "cid", "options", "add1", "ibl", "fb", "sb", "vb"];

export function WorkbenchPage(): ReactNode {
  const database = useDatabase();
  const [parameters, setParameters] = useParameters();
  const { session, exchanges = [] } = useStore(conversations).get(database) ?? {};
  const field = (name: string): { name: string; defaultValue: string | undefined } => ({
    name,
    defaultValue: parameters.get(name) ?? undefined,
  });
  const submit = async (values: Values, form: HTMLFormElement): Promise<void> => {
    await send(database, values);
    setParameters(Object.fromEntries(linked.map((name) => [name, values.exact(name)])));
    // A program's control block keeps what L3 and L9 leave there, which is how their sequence goes on.
    const left = conversations.get().get(database)?.exchanges[0]?.reply?.controlBlock?.additions1;
    if (left && /^L[369]/.test(values.text("cmd")))
      (form.elements.namedItem("add1") as HTMLInputElement).value = textOf(left).trimEnd();
  };
  return (
    <Page
      title="Workbench"
      lead="Direct calls, as one Adabas user. Changes and holds last until you send ET or BT."
      actions={session && <Badge tone="info">session open</Badge>}
    >
      <div className="columns">
        <Panel title="Call" padded>
          <Form submit="Send" onSubmit={submit}>
            <Row>
              <Select
                {...field("cmd")}
                label="Command"
                choices={commands.map((code) => [code, `${code}  ${commandName(code)}`])}
              />
              <WholeNumber {...field("file")} label="File" />
              <WholeNumber {...field("isn")} label="ISN" />
            </Row>
            <Row>
              <Input
                {...field("options")}
                label="Options"
                className="fixed"
                maxLength={3}
                hint="A blank skips one."
              />
              <Input {...field("cid")} label="Command ID" className="fixed" />
              <Input {...field("add1")} label="Additions 1" className="fixed" />
            </Row>
            <Input {...field("fb")} label="Format buffer" className="fixed" placeholder="AA,AB,20,A." />
            <TextArea name="rb" label="Record buffer" rows={3} hint="Latin-1. Write any byte as \x00." />
            <Row>
              <Input {...field("sb")} label="Search buffer" className="fixed" placeholder="AA,8." />
              <Input {...field("vb")} label="Value buffer" className="fixed" />
            </Row>
            <details>
              <summary>ISN limits, ISN buffer, password</summary>
              <div className="stack">
                <Row>
                  <WholeNumber {...field("isl")} label="ISN lower limit" />
                  <WholeNumber {...field("isq")} label="ISN quantity" />
                  <WholeNumber {...field("ibl")} label="ISN buffer bytes" max={65_536} />
                </Row>
                <Row>
                  <Input name="add3" label="Password" type="password" />
                  <Input name="add4" label="Cipher code" type="password" />
                </Row>
              </div>
            </details>
          </Form>
        </Panel>
        <Panel title="Replies">
          {exchanges.length === 0 && <Empty>Send a call to see its response and its buffers.</Empty>}
          <ol className="entries" aria-live="polite">
            {exchanges.map((exchange) => (
              <Reply key={exchange.number} exchange={exchange} />
            ))}
          </ol>
        </Panel>
      </div>
    </Page>
  );
}

function Reply({ exchange: { command, file, sent, reply, traceId } }: { exchange: Exchange }): ReactNode {
  if (!reply?.controlBlock) return null;
  const { response, subcode, isn, isnQuantity, commandTimeMicros } = reply.controlBlock;
  const [meaning, cause] = [sentence(describeResponse(response)), reply.message && sentence(reply.message)];
  const given = sent.filter(({ data }) => data.length > 0);
  return (
    <li>
      <div className="entry-head">
        <strong>
          {command}
          {file > 0 && ` on file ${file}`}
        </strong>
        <Badge tone={response === 0 ? "good" : response === 3 ? "plain" : "bad"}>
          response {response}
          {subcode > 0 && `, subcode ${subcode}`}
        </Badge>
        {isn > 0 && <span>ISN {count(isn)}</span>}
        {isnQuantity > 0 && <span>quantity {count(isnQuantity)}</span>}
        <span className="muted">{duration(commandTimeMicros)}</span>
        <Link href={`/traces/${traceId}`}>Trace</Link>
      </div>
      {response > 0 && <p>{cause.startsWith(meaning.slice(0, -1)) ? cause : `${meaning} ${cause}`}</p>}
      {reply.buffers.map(({ type, data }) => data.length > 0 && <Dump key={type} type={type} data={data} />)}
      {given.length > 0 && (
        <details>
          <summary>Buffers sent</summary>
          <div className="stack">
            {given.map(({ type, data }) => (
              <Dump key={type} type={type} data={data} />
            ))}
          </div>
        </details>
      )}
    </li>
  );
}

function Dump({ type, data }: { type: BufferType; data: Uint8Array }): ReactNode {
  return (
    <div className="dump">
      <p className="eyebrow">
        {type === BufferType.ISN ? "ISN" : capital(word(BufferType, type))} buffer,{" "}
        {counted(data.length, "byte")}
      </p>
      {type === BufferType.ISN && <p>{isnsOf(data).join(", ")}</p>}
      <pre>{dumpOf(data)}</pre>
    </div>
  );
}
