// Prints a subscription's transactions, which must be in JSON, with nothing but the NATS client.
// Usage: INVERTA_TOKEN=… node read-changes.js NATS_URL SUBSCRIPTION [TRANSACTIONS]
import { createHash } from "node:crypto";
import { jetstream } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";

const [url, subscription, wanted = "Infinity"] = process.argv.slice(2);
const token = process.env.INVERTA_TOKEN ?? "";
// A token may receive only in its own inbox.
const inboxPrefix = `_INBOX_${createHash("sha256").update(token).digest("hex").slice(0, 16)}`;
const { host, username, password } = new URL(url);
const credentials = password
  ? { user: username, pass: decodeURIComponent(password) }
  : { user: "token", pass: token, inboxPrefix };
const nats = await connect({ servers: host, ...credentials });

// Without a name, this is an ordered consumer: every message once and in order, from the stream's start.
const consumer = await jetstream(nats).consumers.get(`INVERTA_CDC_${subscription}`);
let changes = [];
let printed = 0;
for await (const message of await consumer.consume()) {
  const event = message.json();
  if (event.notice) {
    console.log(`notice: ${event.notice}`);
    continue;
  }
  if (event.transaction.place === 1) changes = [];
  // The stream's limits have removed the start of this transaction.
  if (event.transaction.place === event.transaction.count && changes.length + 1 < event.transaction.count)
    console.log(`transaction at ${event.source.position} is incomplete`);
  changes.push(event);
  if (changes.length < event.transaction.count) continue;

  // A real program applies the changes here, and stores message.seq with them to go on from.
  console.log(`transaction at ${event.source.position}`);
  for (const { op, source, before, after } of changes)
    console.log(`  ${op} ${source.file}/${source.isn} ${JSON.stringify(after ?? before)}`);
  if (++printed === Number(wanted)) break;
}
await nats.close();
