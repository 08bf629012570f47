import type { Workspace } from "../support/cli.ts";

/** A client that knows only the protocol: lines of JSON on the socket in the workspace's folder. */
export async function connect(space: Workspace, instance = "supply") {
  const connection = await Deno.connect({ transport: "unix", path: `${space.path}/run/${instance}.sock` });
  const [buffer, decoder] = [new Uint8Array(65536), new TextDecoder()];
  let unread = "";

  async function write(data: string | Uint8Array): Promise<void> {
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
    for (let sent = 0; sent < bytes.length;) sent += await connection.write(bytes.subarray(sent));
  }

  /** The next line as JSON, or nothing once the converter has hung up. */
  async function read() {
    while (!unread.includes("\n")) {
      const size = await connection.read(buffer).catch(() => null);
      if (size === null) return undefined;
      unread += decoder.decode(buffer.subarray(0, size), { stream: true });
    }
    const line = unread.slice(0, unread.indexOf("\n"));
    unread = unread.slice(line.length + 1);
    return JSON.parse(line);
  }

  /** Sends text as it is and anything else as JSON, and returns the reply. */
  async function ask(message: unknown) {
    await write(`${typeof message === "string" ? message : JSON.stringify(message)}\n`);
    return await read();
  }

  const value = async (name: string) => (await ask({ op: "get", names: [name] })).readings[0].value;
  return { write, read, ask, value, [Symbol.dispose]: () => connection[Symbol.dispose]() };
}
