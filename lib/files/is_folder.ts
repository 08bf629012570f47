import { statSync } from "node:fs";

/** Whether a path is a folder, or a link to one. What cannot be looked at is none. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
