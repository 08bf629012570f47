import { messageOf, VslibError } from "../core/errors.ts";
import { didYouMean, list, quote } from "../core/text.ts";

const SUFFIX = ".sock";
/** `sun_path` holds 108 bytes with its terminator. */
const LONGEST_SOCKET_PATH = 107;

/**
 * The folder of this user's control sockets. Not `$XDG_RUNTIME_DIR`: a service and a login shell see different values
 * of that, and it is removed at logout while the converter runs on.
 */
export function runtimeFolder(): string {
  return Deno.env.get("VSLIB_RUNTIME_DIR") || `/tmp/vslib-${Deno.uid()}`;
}

/** Throws if someone else could replace the sockets in the folder. */
function checkFolder(folder: string): void {
  const chosen = Boolean(Deno.env.get("VSLIB_RUNTIME_DIR"));
  const { isDirectory, uid, mode } = chosen ? Deno.statSync(folder) : Deno.lstatSync(folder);
  const mend = "Set VSLIB_RUNTIME_DIR to a folder of yours with mode 0700.";
  if (!isDirectory) throw new VslibError(`The socket folder ${folder} is not a folder. ${mend}`);
  if (uid !== Deno.uid() && !(chosen && uid === 0)) {
    throw new VslibError(`The socket folder ${folder} belongs to another user (uid ${uid}). ${mend}`);
  }
  const sticky = mode! & 0o1000;
  if (mode! & (!chosen ? 0o077 : sticky ? 0 : 0o022)) {
    throw new VslibError(`The socket folder ${folder} is open to other users. Run: chmod 700 ${folder}`);
  }
}

function socketPath(instance: string): string {
  if (instance === "") throw new VslibError("An instance's name must not be empty.");
  const path = `${runtimeFolder()}/${instance.replace(/[%/\p{Cc}]/gu, encodeURIComponent)}${SUFFIX}`;
  if (new TextEncoder().encode(path).length <= LONGEST_SOCKET_PATH) return path;
  throw new VslibError(`The socket path ${quote(path)} is too long. Shorten --instance or VSLIB_RUNTIME_DIR.`);
}

/** A connection to the socket, or nothing if it is absent or stale. */
async function tryConnect(path: string): Promise<Deno.UnixConn | undefined> {
  try {
    const { uid } = Deno.lstatSync(path);
    if (uid !== Deno.uid()) throw new Error(`it belongs to another user (uid ${uid})`);
    return await Deno.connect({ transport: "unix", path });
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.ConnectionRefused) return undefined;
    throw new VslibError(`Cannot connect to ${path}: ${messageOf(error)}`);
  }
}

/** Listens under an instance's name. It removes a stale socket, and refuses a name that a live converter has. */
export async function claimInstance(instance: string): Promise<Deno.UnixListener> {
  const [folder, path] = [runtimeFolder(), socketPath(instance)];
  try {
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    checkFolder(folder);
    // Without the lock, two converters could both find the socket stale, and one remove the other's.
    using lock = Deno.openSync(folder);
    await lock.lock(true);
    using rival = await tryConnect(path);
    if (rival) {
      throw new VslibError(
        `A converter named ${quote(instance)} is already running. Stop it, or give this one another --instance NAME.`,
      );
    }
    removeIfPresent(path);
    const mask = Deno.umask(0o177);
    try {
      return Deno.listen({ transport: "unix", path });
    } finally {
      Deno.umask(mask);
    }
  } catch (error) {
    throw error instanceof VslibError ? error : new VslibError(`Cannot listen on ${path}: ${messageOf(error)}`);
  }
}

/** Removes a socket. Closing its listener does not. */
export function removeIfPresent(path: string): void {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** The names of this user's running converters. */
export async function listInstances(): Promise<string[]> {
  const names: string[] = [];
  for (const name of socketNames()) {
    using connection = await tryConnect(socketPath(name)).catch(() => undefined);
    if (connection) names.push(name);
  }
  return names;
}

function socketNames(): string[] {
  const folder = runtimeFolder();
  try {
    checkFolder(folder);
    return [...Deno.readDirSync(folder)].filter(({ name }) => name.endsWith(SUFFIX) && name !== SUFFIX)
      .map(({ name }) => name.slice(0, -SUFFIX.length).replace(/%[0-7][0-9A-F]/g, decodeURIComponent)).sort();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw error instanceof VslibError ? error : new VslibError(`Cannot read ${folder}: ${messageOf(error)}`);
  }
}

/** Connects to the named converter, or to the only one. */
export async function connectToInstance(instance?: string): Promise<Deno.UnixConn> {
  const sockets = socketNames();
  const candidates = instance !== undefined ? [instance] : sockets.length > 1 ? await listInstances() : sockets;
  if (candidates.length > 1) {
    throw new VslibError(`Several converters are running: ${list(candidates)}. Choose one with --instance NAME.`);
  }
  const connection = candidates[0] === undefined ? undefined : await tryConnect(socketPath(candidates[0]));
  if (connection) return connection;
  const running = await listInstances();
  if (instance !== undefined && running.length > 0) {
    const hint = didYouMean(instance, running) || ` Running: ${list(running)}.`;
    throw new VslibError(`No converter named ${quote(instance)} is running.${hint}`);
  }
  const named = instance === undefined ? "" : ` named ${quote(instance)}`;
  throw new VslibError(
    `No converter${named} is running. Give a converter FILE, or start one with: vslib run FILE --realtime (or --board)`,
  );
}
