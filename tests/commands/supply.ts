import { Workspace } from "../support/cli.ts";

export const SETTINGS = "supply.settings.json";

/** A scratch folder with supply.ts and its settings. */
export function supplyWorkspace(files: Record<string, string> = {}): Workspace {
  return new Workspace(files).copy("commands/fixtures/supply.ts", `commands/fixtures/${SETTINGS}`);
}
