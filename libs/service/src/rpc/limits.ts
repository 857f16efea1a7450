/** The largest RPC message, in either direction. A larger one fails with `resource_exhausted`. */
export const MESSAGE_BYTES_MAX = 64 * 1024 * 1024;

/** Inner messages and list items in one message to the direct-call port. A full batch of calls has about 70,000. */
export const MESSAGE_PARTS_MAX = 250_000;

/** Calls that one connection may have open. Its client holds further ones back. */
export const STREAMS_PER_CONNECTION_MAX = 1024;

/** Node refuses new streams on an HTTP/2 connection that buffers more than this. Its default is 10. */
export const SESSION_MEGABYTES_MAX = 256;
