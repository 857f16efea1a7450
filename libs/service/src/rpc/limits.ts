/** The largest RPC message, in either direction. A larger one fails with `resource_exhausted`. */
export const MESSAGE_BYTES_MAX = 64 * 1024 * 1024;

/** Inner messages and list items in one message to the direct-call port. A full batch of calls has about 70,000. */
export const MESSAGE_PARTS_MAX = 250_000;

/** Calls that one connection may have open. Its client holds further ones back. */
export const STREAMS_PER_CONNECTION_MAX = 1024;

/** Node refuses new streams on an HTTP/2 connection that buffers more than this. Its default is 10. */
export const SESSION_MEGABYTES_MAX = 256;

/** HTTP/2 buffers this much of any stream, so nothing is gained by refusing a message that is no larger. */
export const SMALL_MESSAGE_BYTES_MAX = 64 * 1024;

/** For the RPCs in flight on a management port: their requests, and the replies that have not left. */
export const RPC_BYTES_MAX = 384 * 1024 * 1024;

/** The same for health, reflection and pages, which need no token and so must not crowd out the others. */
export const STANDARD_RPC_BYTES_MAX = 96 * 1024 * 1024;
