import { fail, suitableNode } from "../bin/node.js";
import { install } from "./install.js";

try {
  install();
  suitableNode();
} catch (error) {
  fail(error);
}
