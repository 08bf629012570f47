// Keys of the members that the library shares between its files. They are symbols so that they stay out of the public
// API and cannot clash with the fields of users' subclasses.

/** A component's place in the tree; on a parameter or signal, its parent's. */
export const NODE: unique symbol = Symbol("node");
/** A parameter's declaration. */
export const SPEC: unique symbol = Symbol("spec");
/** Reads a parameter's active buffer, which is undefined while it is unset. */
export const PEEK: unique symbol = Symbol("peek");
/** Writes a parameter's candidate buffer. */
export const STAGE: unique symbol = Symbol("stage");
/** Writes both of a parameter's buffers. */
export const COMMIT: unique symbol = Symbol("commit");
