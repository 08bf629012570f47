import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file in `../shared`, the folder beside the checkout with reference data that we may not ship. */
export function sharedPath(name: string): string {
  return fileURLToPath(new URL(`../../../shared/${name}`, import.meta.url));
}

/** Whether that file is there. A test that needs it is ignored otherwise. */
export function hasShared(name: string): boolean {
  return existsSync(sharedPath(name));
}
