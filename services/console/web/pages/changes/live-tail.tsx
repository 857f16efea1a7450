import type { ChangeEventJson, NoticeJson, StreamMessage } from "@inverta/events/messages";
import { memo, type ReactNode, useEffect, useState } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { isOutage } from "../../api/reading.ts";
import { bytes, count, time } from "../../ui/format.ts";
import { Badge, Panel, type Tone } from "../../ui/layout.tsx";
import { Empty, Failure, Loading } from "../../ui/states.tsx";
import { RecordChange } from "../records/record-change.tsx";

interface Tail {
  /** The latest first. Undefined until the stream has opened. */
  messages?: { sequence: bigint; json: string }[] | undefined;
  error?: unknown;
}

const MESSAGES_SHOWN = 50;
const PAINT_MS = 250;
const RETRY_MS = 3000;

const operations: Record<ChangeEventJson["op"], [string, Tone]> = {
  c: ["store", "good"],
  u: ["update", "info"],
  d: ["delete", "bad"],
  r: ["initial state", "plain"],
  t: ["file emptied", "bad"],
};

/** However fast events come, the page is drawn a few times a second, with the latest. */
function useTail(name: string, isFollowing: boolean): Tail {
  const [shown, setShown] = useState<Tail>({});
  useEffect(() => {
    if (!isFollowing) return;
    const leaving = new AbortController();
    let tail: Tail | undefined;
    const painting = setInterval(() => tail && setShown(tail), PAINT_MS);
    const follow = async (): Promise<void> => {
      try {
        for await (const { sequence, messageJson: json } of api.console.tailEvents(
          { name },
          { signal: leaving.signal },
        ))
          tail = {
            messages: json ? [{ sequence, json }, ...(tail?.messages ?? [])].slice(0, MESSAGES_SHOWN) : [],
          };
      } catch (error) {
        tail = { error };
        if (!isOutage(error)) return;
      }
      setTimeout(() => leaving.signal.aborted || follow(), RETRY_MS);
    };
    void follow();
    return () => {
      leaving.abort();
      clearInterval(painting);
    };
  }, [name, isFollowing]);
  return shown;
}

export function LiveTail({ name }: { name: string }): ReactNode {
  const [isFollowing, setFollowing] = useState(true);
  const { messages, error } = useTail(name, isFollowing);
  return (
    <Panel
      title="Live tail"
      note="the latest first"
      actions={
        <button type="button" onClick={() => setFollowing(!isFollowing)}>
          {isFollowing ? "Freeze" : "Follow"}
        </button>
      }
    >
      {error ? (
        <Failure error={error} isRepeated />
      ) : !messages ? (
        <Loading />
      ) : (
        messages.length === 0 && <Empty>Waiting for the first change.</Empty>
      )}
      <ol className="entries">
        {messages?.map(({ sequence, json }) => (
          <Message key={sequence} json={json} />
        ))}
      </ol>
    </Panel>
  );
}

const Message = memo(({ json }: { json: string }): ReactNode => {
  const message: StreamMessage = JSON.parse(json);
  return <li>{"notice" in message ? <Notice notice={message} /> : <Change change={message} />}</li>;
});

function Notice({ notice }: { notice: NoticeJson }): ReactNode {
  return (
    <div className="entry-head">
      <Badge>{notice.notice.replaceAll("-", " ")}</Badge>
      {notice.file && <span>File {notice.file}</span>}
      {time(new Date(notice.time))}
      <span className="muted">{notice.cause}</span>
    </div>
  );
}

function Change({
  change: { op, source, before, after, traceparent, overflow },
}: {
  change: ChangeEventJson;
}): ReactNode {
  const [text, tone] = operations[op];
  return (
    <>
      <div className="entry-head">
        <Badge tone={tone}>{text}</Badge>
        {op === "t" ? (
          <span>File {source.file}</span>
        ) : (
          <Link href={`~/db/${source.db}/records/${source.file}/${source.isn}`}>
            File {source.file}, ISN {source.isn}
          </Link>
        )}
        {time(new Date(source.commitTime))}
        <span className="muted">
          position {count(BigInt(source.position))}
          {source.user && `, by ${source.user}`}
        </span>
        {traceparent && <Link href={`/traces/${traceparent.split("-")[1]}`}>Trace</Link>}
      </div>
      {overflow ? (
        <p className="muted">
          The event has {bytes(overflow.bytes)}, which is too large to show. <code>inverta cdc tail</code>{" "}
          prints it.
        </p>
      ) : (
        <RecordChange before={before} after={after} />
      )}
    </>
  );
}
