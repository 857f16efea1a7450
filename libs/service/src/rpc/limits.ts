/** The largest RPC message, in either direction. A larger one fails with `resource_exhausted`. */
export const MESSAGE_BYTES_MAX = 64 * 1024 * 1024;

/** Node refuses new streams on an HTTP/2 connection that buffers more than this. Its default is 10. */
export const SESSION_MEGABYTES_MAX = 256;
