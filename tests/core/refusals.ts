import assert from "node:assert/strict";
import { type Batch, type RootComponent, setParameters, SettingsError, VslibError } from "vslib";

/** Asserts that an action throws a `VslibError` with such a message. */
export function refuses(action: () => unknown, message: RegExp): void {
  assert.throws(action, (error) => {
    assert(error instanceof VslibError, String(error));
    assert.match(error.message, message);
    return true;
  });
}

/** The warnings of a batch that must be refused, each as `name: message`. */
export function warningsOf(root: RootComponent, batch: Batch): string[] {
  try {
    setParameters(root, batch);
  } catch (error) {
    if (error instanceof SettingsError) return error.warnings.map(String);
    throw error;
  }
  assert.fail("The batch was accepted.");
}
