// The console in a real browser, on a whole platform. Each test builds on the file that the first defines.
import { readFileSync } from "node:fs";
import { openCatalog } from "@inverta/catalog";
import { type Client, connect } from "@inverta/client";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { startPlatform, type TestPlatform, waitFor } from "../support/index.ts";
import { chromiumPath, openTab, type Tab } from "./browser.ts";

const fdt = "1,AA,8,A,DE,UQ\n1,AB,80,A,NU\n1,AC,3,A,MU,NU\n1,PE,PE\n2,PA,4,U\n2,PB,4,P,MU\n";
const markup = `<script>alert(1)</script><img src=x onerror=alert(2)>`;
const record = {
  AA: "P-1",
  AB: markup,
  AC: ["RED", "TAN"],
  PE: [
    { PA: 2025, PB: [7, 8] },
    { PA: 2026, PB: [9] },
  ],
};

describe.skipIf(!chromiumPath)("the console", { timeout: 120_000 }, () => {
  let platform: TestPlatform;
  let client: Client;
  let tab: Tab;
  let page: Tab["page"];

  const run = async (...args) => {
    const { code, stdout, stderr } = await platform.inverta(args);
    expect(code, stderr).toBe(0);
    return stdout.trim();
  };
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const link = (name, within = page) => within.getByRole("link", { name, exact: true });
  const field = (label) => page.getByLabel(label, { exact: true });
  const panel = (name) => page.getByRole("region", { name, exact: true });
  const row = (text) => page.getByRole("row").filter({ hasText: text });
  const shows = (text, within = page) => within.getByText(text).filter({ visible: true }).first().waitFor();
  const submit = async (name) => {
    await button(name, page.getByRole("dialog")).click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
  };
  const downloaded = async (click) => {
    const [download] = await Promise.all([page.waitForEvent("download"), click()]);
    return readFileSync(await download.path(), "utf8");
  };
  const stored = (isn, database = 1) => client.session({ database }).file(7, { names: "short" }).read(isn);

  beforeAll(async () => {
    platform = await startPlatform();
    client = connect({ home: platform.home });
    tab = await openTab(await run("console"));
    page = tab.page;
  });
  afterEach(() => expect(tab.complaints.splice(0)).toEqual([]));
  afterAll(() => client?.close());

  test("a link signs in, and leaves no secret in the address", async () => {
    for (const name of [
      "nucleus",
      "PostgreSQL",
      "plog",
      "cdc",
      "NATS",
      "review",
      "utilities",
      "postprocess",
      "gateway",
    ])
      await page.getByRole("link", { name: `${name}, ready` }).waitFor();
    expect(page.url()).toMatch(/\/db\/1$/);
    expect(await page.evaluate("JSON.stringify(localStorage)")).not.toContain(platform.token);
  });

  test("defines a file from a pasted FDT, and names the line of a fault", async () => {
    await link("Files").click();
    await link("Define a file").click();
    await field("FDT").fill("1,AA,8,A\n1,AB,8,Q");
    await shows(/line 2/, panel("Preview"));
    await field("FDT").fill(fdt);
    await shows("periodic group", panel("Preview"));
    await field("Name").fill("PARTS");
    await field("File number").fill("7");
    await button("Define").click();
    await page.getByRole("heading", { name: "7 PARTS" }).waitFor();
    expect(await client.session().file(7).readAll().toArray()).toEqual([]);
  });

  test("stores a record and sees its event arrive, with markup as text", async () => {
    await tab.go("/changes");
    await button("Subscribe").click();
    await field("Name").fill("parts");
    await field("7 PARTS").check();
    await submit("Subscribe");
    await shows("Waiting for the first change.");

    const other = await openTab(await run("console"));
    await other.go("/records/7");
    await button("Store record", other.page).click();
    await other.page.getByLabel("Record", { exact: true }).fill(JSON.stringify(record));
    await button("Store", other.page).click();
    await other.page.getByRole("heading", { name: "ISN 1" }).waitFor();
    await shows(markup, other.page.getByRole("region", { name: "Record" }));
    await other.page.close();
    expect(other.complaints).toEqual([]);
    expect(await stored(1)).toEqual({ ISN: 1, ...record });

    await shows(markup, panel("Live tail"));
    const session = client.session({ userId: "<b>x</b>" });
    await session.transaction(() => session.file(7).update(1, { AC: ["RED", "SKY"] }));
    await session.close();
    await shows("by <b>x</b>", panel("Live tail"));
    expect(await row("AC(2)").getByRole("cell").allTextContents()).toEqual(["TAN", "SKY"]);
    expect(await page.locator("main script, main img, main b").count()).toBe(0);
  });

  test("loads a file, and finds and pages its records", async () => {
    const lines = Array.from({ length: 60 }, (_, at) =>
      JSON.stringify({ AA: `Q-${100 + at}`, PE: [{ PA: at }] }),
    );
    await tab.go("/jobs");
    await button("Load").click();
    await field("Input").setInputFiles({
      name: "more.jsonl",
      mimeType: "text/plain",
      buffer: Buffer.from(lines.join("\n")),
    });
    await submit("Load");
    await shows("finished");

    await tab.go("/records/7");
    await field("Condition 1 test").selectOption("starts with");
    await field("Condition 1 value").fill("Q-");
    await button("Another condition").click();
    await field("Condition 2 field").selectOption("PA");
    await field("Condition 2 test").selectOption("is at least");
    await field("Condition 2 value").fill("30");
    await page.keyboard.press("Enter");
    await shows("1 to 25 of 30");
    await field("Order").selectOption("By AA, descending");
    await button("Next").click();
    await page.reload();
    await shows("26 to 30 of 30");
    expect(await page.locator("tbody td:nth-child(2)").allTextContents()).toEqual([
      "Q-134",
      "Q-133",
      "Q-132",
      "Q-131",
      "Q-130",
    ]);

    await button("Remove condition 2").click();
    await field("Condition 1 value").fill("P");
    await button("Search").click();
    await shows(markup);
    expect(await page.locator("main script, main img").count()).toBe(0);
    await link("1").click();
    await shows("SKY", panel("History"));
    expect(await panel("Record").getByRole("row").last().getByRole("cell").allTextContents()).toEqual([
      "2026",
      "9",
    ]);
  });

  test("a load that is cancelled stores nothing", async () => {
    const lines = Array.from({ length: 5000 }, (_, at) =>
      JSON.stringify({ AA: `C-${at}`, AB: "x".repeat(80) }),
    );
    const network = await page.context().newCDPSession(page);
    const throttle = (uploadThroughput) =>
      network.send("Network.emulateNetworkConditions", {
        offline: false,
        latency: 0,
        downloadThroughput: -1,
        uploadThroughput,
      });
    await tab.go("/jobs");
    await button("Load").click();
    await field("Input").setInputFiles({
      name: "slow.jsonl",
      mimeType: "text/plain",
      buffer: Buffer.from(lines.join("\n")),
    });
    await throttle(2000);
    try {
      await button("Load", page.getByRole("dialog")).click();
      await row("Load 2").waitFor();
      await submit("Cancel");
    } finally {
      await throttle(-1);
    }
    await shows("The load is given up");
    await shows(/cancelled|failed/, row("Load 2"));
    expect(
      await client
        .session()
        .file(7)
        .count({ AA: { startsWith: "C-" } }),
    ).toBe(0);
  });

  test("an address with a garbled number is no page, and a missing database is not called down", async () => {
    for (const path of ["/db/x/files", "/db/1/files/x", "/db/1/files/1.5", "/db/1/records/7/99999999999"]) {
      await page.goto(new URL(path, page.url()).href);
      await shows("Nothing lives at this address.");
    }
    await page.goto(new URL("/db/9", page.url()).href);
    await shows("There is no database 9.", panel("Pipeline"));
  });

  test("refuses an edit of a record that has changed since it was shown", async () => {
    await tab.go("/records/7/2");
    await button("Edit").click();
    const session = client.session();
    await session.transaction(() => session.file(7).update(2, { AB: "THEIRS" }));
    await page.getByRole("dialog").getByLabel("Record").fill('{"AB": "MINE"}');
    await button("Update").click();
    await shows("Somebody has changed the record");
    expect((await stored(2)).AB).toBe("THEIRS");

    await page.reload();
    await button("Edit").click();
    await page.getByRole("dialog").getByLabel("Record").fill('{"AB": "MINE"}');
    await submit("Update");
    expect(await stored(2)).toMatchObject({ AA: "Q-100", AB: "MINE" });
  });

  test("adds and inverts a field, and shows how the versions differ", async () => {
    await tab.go("/files/7");
    await button("Add field").click();
    await field("Field 1 name").fill("ZZ");
    await submit("Add");
    await button("Invert", row("ZZ")).click();
    await submit("Invert");
    await shows("finished");
    await tab.go("/files/7?tab=versions");
    await shows("DE", panel("Differences"));
    expect(await panel("Differences").getByRole("cell").allTextContents()).toEqual([
      "ZZ",
      "1,ZZ,10,A",
      "1,ZZ,10,A,DE",
    ]);
  });

  test("takes a dropped DDM in UTF-16 for a file, with its long names", async () => {
    const [, ddm] = /```ddm\n(.*?)```/s.exec(
      readFileSync(new URL("../../docs/ddms.md", import.meta.url), "utf8"),
    );
    const bytes = [...Buffer.from(`\ufeff${ddm.replaceAll("\n", "\r\n")}`, "utf16le")];
    await tab.go("/files/new");
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(content)], "MEMBERS.NSD"));
      return transfer;
    }, bytes);
    await field("DDM").dispatchEvent("drop", { dataTransfer });
    await shows("Long name", panel("Preview"));
    await button("Define").click();
    await page.getByRole("heading", { name: "MEMBERS" }).waitFor();
    await shows("Long name", panel("Field definition table"));
  });

  test("searches a superdescriptor by its parts, and keeps the focus", async () => {
    await tab.go("/files/new");
    await field("FDT").fill("1,AA,3,A\n1,AB,4,P\n1,GR\n2,GA,3,A\n2,GL,0,A,LB,NU\nSP=AA(1,3),AB(1,4)");
    await field("Name").fill("PRICES");
    await field("File number").fill("30");
    await button("Define").click();
    await page.getByRole("heading", { name: "30 PRICES" }).waitFor();
    const session = client.session();
    for (const AB of [962, 963]) await session.transaction(() => session.file(30).store({ AA: "EUR", AB }));
    await session.close();

    await tab.go("/records/30");
    await page.getByPlaceholder("AA | AB").fill("EUR963");
    await page.keyboard.press("Enter");
    await shows("one value each for AA, AB");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type("EUR | 963\n");
    await shows("1 to 1 of 1");
    // GA is not read, since its group holds a large object.
    expect(await panel("Found").getByRole("cell").allTextContents()).toEqual(["2", "EUR", "963"]);
    await page.goBack();
    await waitFor(async () => (await field("Condition 1 value").inputValue()) === "EUR963");
  });

  test("shows who blocks whom, and stops the blocker once its name is typed", async () => {
    const [blocker, waiter] = ["BLOCKER", "WAITER"].map((userId) => client.session({ userId }));
    const hold = { command: "L4", file: 7, isn: 1, formatBuffer: "AA." };
    await blocker.call(hold);
    const waiting = waiter.call(hold);
    await tab.go("/users");
    await shows("WAITER", panel("Who blocks whom"));
    await button("Stop").click();
    await field("Type BLOCKER to confirm").fill("WAITER");
    expect(await button("Stop", page.getByRole("dialog")).isDisabled()).toBe(true);
    await field("Type BLOCKER to confirm").fill("BLOCKER");
    await page.keyboard.press("Enter");
    expect((await waiting).response).toBe(0);
    expect((await blocker.call({ command: "ET" })).response).toBe(9);
    await shows("Nobody waits for a record.");
    await Promise.all([blocker.close(), waiter.close()]);
  });

  test("locks a file, and changes a parameter", async () => {
    const response = async () =>
      (await client.session().call({ command: "L1", file: 7, isn: 1, formatBuffer: "AA." })).response;
    await tab.go("/users?tab=locks");
    await button("Lock", row("PARTS")).click();
    await field("Type PARTS to confirm").fill("PARTS");
    await submit("Lock");
    expect(await response()).toBe(17);
    await button("Unlock").click();
    await button("Lock", row("PARTS")).waitFor();
    expect(await response()).toBe(0);

    await tab.go("/parameters");
    const limit = page.getByRole("row").filter({ has: page.getByText("TT", { exact: true }) });
    await button("Change", limit).click();
    await field("Value").fill("4321");
    await submit("Change");
    await shows("4321", limit);
  });

  test("the workbench keeps a session, shows buffers in hex and explains a response", async () => {
    const send = async (fields, expected) => {
      for (const [label, value] of Object.entries(fields))
        await (label === "Command" ? field(label).selectOption(value) : field(label).fill(value));
      await button("Send").click();
      await shows(expected, panel("Replies").getByRole("listitem").first());
    };
    await tab.go("/workbench");
    await send(
      { Command: "L3", File: "7", "Command ID": "READ", "Additions 1": "AA", "Format buffer": "AA." },
      /502D3120 20202020 +P-1/,
    );
    await send({}, "Q-100");
    await send(
      { Command: "L1", ISN: "1", "Command ID": "", "Format buffer": "XY." },
      "The format buffer does not fit the file",
    );
    await send(
      { Command: "A1", Options: "H", ISN: "3", "Format buffer": "AB,2.", "Record buffer": "\\x41B" },
      "A1 on file 7",
    );
    await send({ Command: "ET", Options: "", File: "", "Record buffer": "" }, /^ET$/);
    expect((await stored(3)).AB).toBe("AB");
  });

  test("defines and runs a report, and opens a call's trace from it", async () => {
    await tab.go("/review");
    await link("New report").click();
    await field("Name").fill("Reads <i> & Co");
    await field("Rules").fill("CMD EQ L2");
    await field("Keep a history").check();
    await button("Save report").click();
    await button("Start").click();
    await shows("No command has been counted yet.");
    const session = client.session();
    for (let calls = 0; calls < 3; calls++)
      await session.call({ command: "L2", file: 7, commandId: "PHYS", formatBuffer: "AA." });
    await waitFor(
      async () => (await panel("Rows").getByRole("cell").allTextContents()).join() === "7,L2,3,Trace",
    );
    await shows("7 · L2", panel("Chart"));
    await link("Trace").click();
    await shows("nucleus L2", panel("Waterfall"));

    await page.goBack();
    await button("Stop").click();
    await field("Type Reads <i> & Co to confirm").fill("Reads <i> & Co");
    await submit("Stop");
    await link("History").click();
    await shows("7 · L2", panel("Chart"));
  });

  test("previews a profile, runs it and downloads its rows", async () => {
    await tab.go("/profiles");
    await link("Build a profile").click();
    await field("Name").fill("nightly");
    await field("7 PARTS").check();
    await shows("7.layout", panel("Preview"));
    await field("Format").selectOption("CSV");
    await shows(/,P-1,/, panel("Preview"));
    await page.getByLabel("Start with the oldest").check();
    await button("Save profile").click();
    await button("Run").click();
    await page.getByLabel("Go on past a load").check();
    await submit("Run");
    expect(await downloaded(() => page.getByRole("button", { name: "7.csv" }).click())).toContain(markup);
  });

  test("unloads, verifies, saves and restores", async () => {
    await tab.go("/jobs");
    await button("Unload").click();
    expect(await downloaded(() => submit("Unload"))).toBe(`${await run("unload", "--file", "7")}\n`);
    for (const name of ["Verify", "Save"]) {
      await tab.go("/jobs");
      await button(name).click();
      await submit(name);
      await page.getByText("finished", { exact: true }).waitFor();
    }
    await tab.go("/jobs?tab=saves");
    await button("Restore").click();
    await field("As database").fill("1");
    await page.getByLabel(/^Type .* to confirm$/).waitFor();
    await field("As database").fill("2");
    await submit("Restore");
    await page.getByText("finished", { exact: true }).waitFor({ timeout: 90_000 });
    expect(await waitFor(() => stored(1, 2))).toMatchObject(await stored(1));
    await page.goto(new URL("/db/2/records/7/1", page.url()).href);
    await shows(markup, panel("Record"));
    expect(
      JSON.parse(await run("audit", "--method", "Restore", "--json").then((lines) => lines.split("\n")[0])),
    ).toMatchObject({ user: "platform" });
  });

  test("shows partitions, and forces a transaction that is in doubt", async () => {
    await tab.go("/partitions");
    await shows("No partitioned file yet.");
    await run(
      ..."partition split --from 1/7 --db 10 --file 7 --field AA --part <b>=1/17 --part *=2/17".split(" "),
    );
    await shows("available", row("AA ≤ <b>"));
    await shows("2/17", row("AA > <b>"));

    const catalog = openCatalog(platform.endpoints.postgres);
    const stores = ["00000001", "ZZZZZZZZ"].map((rb) => ({ cmd: "N1", db: 10, file: 7, fb: "AA.", rb }));
    const input = [...stores, { cmd: "ET", db: 10 }].map((call) => JSON.stringify(call)).join("\n");
    let calls: ReturnType<TestPlatform["inverta"]> | undefined;
    await catalog.sql
      .begin(async (sql) => {
        // Database 2 cannot log its part, so that of database 1 stays prepared.
        await sql`select from inverta.epochs where database = 2 for update`;
        calls = platform.inverta(["call"], { input });
        const doubts = panel("Transactions in doubt");
        await shows("none yet", doubts);
        const id = await doubts.getByRole("cell").first().innerText();
        await button("Force", doubts).click();
        expect(await button("Force", page.getByRole("dialog")).isDisabled()).toBe(true);
        await field(`Type ${id} to confirm`).fill(id);
        await button("Force", page.getByRole("dialog")).click();
        await shows(id, panel("Suspect transactions"));
      })
      .finally(() => catalog.close());
    expect(JSON.parse((await calls).stdout.trim().split("\n").at(-1)).rsp).toBe(9);
    await shows("No transaction is in doubt.");
    await shows("back out", panel("Suspect transactions"));
  });

  test("roles apply", async () => {
    await run("role", "create", "parts", "read:1/7");
    const signIn = async (role) => {
      const user = await openTab(new URL("/", page.url()).href);
      await user.page.getByLabel("Token").fill(await run("token", "create", `a-${role}`, "--role", role));
      await button("Sign in", user.page).click();
      await shows(`a-${role}`, user.page);
      return user;
    };
    const reader = await signIn("parts");
    await reader.go("/records/7");
    await shows(markup, reader.page);
    await waitFor(() => button("Store record", reader.page).isDisabled());
    await reader.go("/changes/parts");
    await shows(markup, reader.page);
    await reader.go("/users");
    await shows("lacks the right to operate", reader.page);

    const operator = await signIn("operator");
    await operator.go("/records/7/1");
    await shows("lacks the right to read", operator.page);
    await operator.go("/changes/parts");
    await shows("may not read all files", operator.page);
    expect(await operator.page.content()).not.toContain("P-1");
    await run("token", "revoke", "a-operator", "--yes");
    await operator.page.getByLabel("Token").waitFor();
    expect([...reader.complaints, ...operator.complaints]).toEqual([]);
    await Promise.all([reader.page.close(), operator.page.close()]);
  });

  test("a page whose service is down says so, and the others work", async () => {
    const { pid } = platform.service("review");
    process.kill(pid, "SIGSTOP");
    try {
      await tab.go("/records/7/1");
      await shows(markup);
      await tab.go("/");
      await page.getByRole("link", { name: "review, down" }).waitFor();
      await link("Review").click();
      await shows("Review is not answering in time.");
    } finally {
      process.kill(pid, "SIGCONT");
    }
    await link("Latency by Command").waitFor();
  });
});
