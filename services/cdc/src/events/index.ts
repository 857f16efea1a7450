// What a consumer needs. Nothing here loads the service.
export type { ChangeEventJson } from "./change-event.ts";
export { nameProblem, streamNameOf } from "./names.ts";
