/** The method that `console.log` and the REPL call to show an object. */
export const INSPECT: unique symbol = Symbol.for("Deno.customInspect");
