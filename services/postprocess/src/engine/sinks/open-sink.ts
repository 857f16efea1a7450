import type { Sink, SinkRequest } from "./contract.ts";

/** Throws an InputError for options that do not suit the file or the format. */
export declare function openSink(request: SinkRequest): Promise<Sink>;
