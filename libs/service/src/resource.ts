import { randomUUID } from "node:crypto";
import {
  defaultResource,
  detectResources,
  envDetector,
  type Resource,
  resourceFromAttributes,
} from "@opentelemetry/resources";

const instance = randomUUID();

/** What a collector is told about this process. OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES come first. */
export function resourceOf(name: string): Resource {
  const own = { "service.name": name, "service.namespace": "inverta", "service.instance.id": instance };
  return defaultResource()
    .merge(resourceFromAttributes(own))
    .merge(detectResources({ detectors: [envDetector] }));
}
