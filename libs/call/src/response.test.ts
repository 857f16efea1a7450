import { expect, test } from "vitest";
import { commandName, describeResponse, ResponseError } from "./index.ts";

test("a response has no stack, and other errors keep theirs", () => {
  expect(new ResponseError(3, "end").stack).not.toContain("    at ");
  expect(new Error("other").stack).toContain("    at ");
});

test("responses are described by subcode and edition", () => {
  expect(describeResponse(145, 2)).toBe("The record could not be held: another user holds it");
  expect(describeResponse(9, 2, "mainframe")).toContain("time limit");
  expect(describeResponse(9, 2, "open")).toContain("stopped");
  expect(describeResponse(999, 4)).toBe("Response 999 (subcode 4)");
});

test("commands have short names", () => {
  expect(["BT", "constructor"].map(commandName)).toEqual(["Backout Trans", "Unknown"]);
});
