import { RunMetrics } from "@inverta/service";

/** A job is a run of a saved profile, and a run is one whose files go straight to the caller. */
export const runMetrics = new RunMetrics(["job", "run"]);
