import { overrideBatch } from "../../lib/core/batch.ts";
import { mirrorTree } from "../../lib/core/description.ts";
import { messageOf, VslibError } from "../../lib/core/errors.ts";
import { SocketLink } from "../../lib/remote/socket_link.ts";
import { note } from "../output/terminal.ts";
import { promptForUnset, reportChanges, type SetRequest } from "./set_request.ts";

/** Sends one transaction to the running converter, and has it save its values if asked. */
export async function setLive({ instance, stored, assignments, prompt, dryRun, save }: SetRequest): Promise<void> {
  await using link = await SocketLink.open(instance);
  const mirror = async () => mirrorTree(await link.describe());
  let batch = [...stored, ...assignments];
  if (prompt) batch = await promptForUnset(await mirror(), (answers) => link.set(answers, { dryRun: true }));
  else if (stored.length > 0 && assignments.length > 0) batch = overrideBatch(await mirror(), stored, assignments);
  const changes = batch.length > 0 ? (await link.set(batch, { dryRun })).changes : [];
  // The batch is in force by now, so a converter that ends at this moment must not hide that.
  const unset = await link.status().then((status) => status.unset, () => []);
  // Saved before anything is printed, since a closed pipe ends the command.
  const [saved] = await Promise.allSettled(save && !dryRun ? [link.save()] : []);
  reportChanges(changes, unset, dryRun);
  if (saved?.status === "fulfilled") note(`Saved to ${saved.value}.`);
  else if (saved) throw new VslibError(`The values are in force, but were not saved. ${messageOf(saved.reason)}`);
}
