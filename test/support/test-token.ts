/** The platform's own token in `startService` and `startPlatform`, unless the test sets another. */
export const testToken = "0123456789abcdef0123456789abcdef0123456789abcdef";
