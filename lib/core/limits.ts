/** The largest settings file or socket message, in bytes. */
export const MAX_MESSAGE_BYTES: number = 16 * 1024 * 1024;

/** The deepest nesting of JSON that is read. */
export const MAX_NESTING = 64;

/** The most elements in an array parameter or a ComponentArray. */
export const MAX_ARRAY_LENGTH = 1_000_000;
