import { until, type Workspace } from "../support/cli.ts";

/** A real terminal: a tmux server of the workspace's own, which runs one program and then says "ended". */
export class Terminal implements AsyncDisposable {
  private constructor(readonly workspace: Workspace) {}

  static async open(workspace: Workspace, ...command: string[]): Promise<Terminal> {
    const terminal = new Terminal(workspace);
    const script = 'trap : INT; "$@"; echo "ended $?"; read -r line';
    await terminal.#tmux("new-session", "-d", "-x", "120", "-y", "60", "sh", "-c", script, "sh", ...command);
    return terminal;
  }

  /** Types text, in which \t is Tab, \r is Enter and so on. */
  async type(text: string): Promise<void> {
    await this.#tmux("send-keys", "-H", ...Array.from(new TextEncoder().encode(text), (byte) => byte.toString(16)));
  }

  /** Waits until the screen, without its trailing blanks, matches. */
  async shows(pattern: RegExp): Promise<string> {
    let screen = "";
    const matches = async () => pattern.test(screen = (await this.#tmux("capture-pane", "-p")).trimEnd());
    await until(`${pattern}`, matches).catch((error) => Promise.reject(new Error(`${error.message}\n${screen}`)));
    return screen;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#tmux("kill-server");
  }

  async #tmux(...args: string[]): Promise<string> {
    const options = ["-u", "-f", "/dev/null", "-S", `${this.workspace.path}/tmux`];
    return (await this.workspace.spawn("tmux", [...options, ...args]).done).stdout;
  }
}
