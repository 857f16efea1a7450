import { getHeapStatistics } from "node:v8";
import type { Metrics } from "./registry.ts";

/** Waking more often would be most of what an idle service costs. */
const DELAY_PROBE_MS = 500;

/** The process's time, memory and event loop, under the names that Prometheus's own clients use where they have one. */
export function addProcessMetrics(metrics: Metrics): void {
  metrics.gauge(
    { name: "process_start_time_seconds", help: "When the process started, since 1970." },
    () => performance.timeOrigin / 1000,
  );
  metrics.observedCounter({ name: "process_cpu_seconds_total", help: "User and system CPU time." }, () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  });
  metrics.gauge({ name: "process_resident_memory_bytes", help: "Resident memory." }, () =>
    process.memoryUsage.rss(),
  );
  metrics.gauge(
    { name: "nodejs_heap_size_used_bytes", help: "The JavaScript heap in use." },
    () => getHeapStatistics().used_heap_size,
  );
  metrics.gauge(
    { name: "nodejs_heap_size_limit_bytes", help: "The heap size at which the process fails." },
    () => getHeapStatistics().heap_size_limit,
  );
  metrics.observedCounter(
    { name: "nodejs_eventloop_active_seconds_total", help: "Time in which the event loop was busy." },
    () => performance.eventLoopUtilization().active / 1000,
  );

  // A histogram of our own, unlike Node's monitor, needs no reset, so any number of scrapers can read it.
  const delays = metrics
    .histogram({ name: "nodejs_eventloop_delay_seconds", help: "How late a timer ran." })
    .with();
  let lastMs = performance.now();
  setInterval(() => {
    const nowMs = performance.now();
    delays.observe(Math.max(0, nowMs - lastMs - DELAY_PROBE_MS) / 1000);
    lastMs = nowMs;
  }, DELAY_PROBE_MS).unref();
}
