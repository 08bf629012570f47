import { until, type Workspace } from "./cli.ts";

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

  /** Presses keys by tmux's names, such as Enter and C-c; other words are typed. */
  async press(...keys: string[]): Promise<void> {
    await this.#tmux("send-keys", ...keys);
  }

  /** What is on the screen; with "-e", its colours too. */
  screen(...flags: string[]): Promise<string> {
    return this.#tmux("capture-pane", "-p", ...flags);
  }

  /** Whether the alternate screen is on and whether the cursor shows, as two digits. */
  async modes(): Promise<string> {
    return (await this.#tmux("display-message", "-p", "#{alternate_on}#{cursor_flag}")).trim();
  }

  /** Waits until the screen, without its trailing blanks, matches. */
  async shows(pattern: RegExp): Promise<string> {
    let screen = "";
    const matches = async () => pattern.test(screen = (await this.screen()).trimEnd());
    await until(`${pattern}`, matches).catch((error) => Promise.reject(new Error(`${error.message}\n${screen}`)));
    return screen;
  }

  /** Hangs up, as closing the window does. */
  async close(): Promise<void> {
    await this.#tmux("kill-server");
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #tmux(...args: string[]): Promise<string> {
    const options = ["-u", "-f", "/dev/null", "-S", `${this.workspace.path}/tmux`];
    return (await this.workspace.spawn("tmux", [...options, ...args]).done).stdout;
  }
}
