import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/index.ts";
import { promtool } from "../support/promtool.ts";

const pathOf = (path) => join(import.meta.dirname, "../..", path);
const read = (path) => readFileSync(pathOf(path), "utf8");
const rules = "deploy/prometheus/alerts.yml";
const ruleTests = "deploy/prometheus/alerts.test.yml";

test("promtool accepts the rules, and each alert fires only in its trouble", ({ skip }) => {
  expect(promtool(["check", "rules", pathOf(rules)], skip)).toMatchObject({ status: 0 });
  expect(promtool(["test", "rules", pathOf(ruleTests)], skip)).toMatchObject({ status: 0 });
  expect(read(ruleTests).match(/(?<=- alertname: )\w+/g)).toEqual(read(rules).match(/(?<=- alert: )\w+/g));
});

test("the dashboard's queries are valid PromQL", ({ skip }) => {
  const queries = JSON.parse(read("deploy/grafana/inverta.json")).panels.flatMap(
    ({ targets = [] }) => targets,
  );
  const recordings = queries.map(({ expr }, at) => ({
    record: `query${at}`,
    expr: expr.replaceAll("$__rate_interval", "1m"),
  }));
  const file = join(temporaryFolder(), "queries.json");
  writeFileSync(file, JSON.stringify({ groups: [{ name: "dashboard", rules: recordings }] }));
  expect(promtool(["check", "rules", file], skip).output).toContain(`SUCCESS: ${queries.length} rules`);
});

test("each alert leads to a heading of the runbook", () => {
  const anchors = read(rules).match(/(?<=runbook: docs\/runbook\.md#).+/g);
  const headings = read("docs/runbook.md")
    .match(/(?<=^#+ ).+/gm)
    .map((text) => text.toLowerCase().replaceAll(" ", "-"));
  expect(anchors).toHaveLength(read(rules).match(/- alert:/g).length);
  expect(anchors.filter((anchor) => !headings.includes(anchor))).toEqual([]);
});
