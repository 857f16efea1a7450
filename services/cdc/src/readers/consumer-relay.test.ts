import { expect, test } from "vitest";
import { pullConsumerIn } from "./consumer-relay.ts";

test.each([
  ['{"config":{"ack_policy":"none"}}', '{"config":{"ack_policy":"none"}}'],
  ['{"config":{"deliver_subject":"x"},"config":{}}', '{"config":{}}'],
  ['{"config":{"deliver_subject":"x"}}', undefined],
  ['{"config":{"Deliver_Subject":"x"}}', undefined],
  ['{"config":{},"Config":{"deliver_subject":"x"}}', undefined],
  ["{}", undefined],
  ["no JSON", undefined],
])("the request %s is passed on as %s", (request, passed) => {
  expect(pullConsumerIn(Buffer.from(request))).toBe(passed);
});
