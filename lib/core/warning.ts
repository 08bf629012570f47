import { printable } from "./text.ts";

/** One reason to refuse parameter values. `verifyParameters()` returns it, and `SettingsError` lists them. */
export class Warning {
  /** What is wrong. */
  readonly message: string;
  /** The full name of the parameter or component at fault. The transaction fills it in when it was left out. */
  readonly name: string;
  /** Where the value came from, such as `supply.settings.json:4`. */
  readonly origin: string | undefined;

  /** Pass the parameter at fault as `subject`, and the panel shows the message beside that field. */
  constructor(message: string, subject: string | { getFullName(): string } = "", origin?: string) {
    this.message = message;
    this.name = typeof subject === "string" ? subject : subject.getFullName();
    this.origin = origin;
  }

  /** The origin, name and message on one line. */
  toString(): string {
    return printable([this.origin, this.name, this.message].filter(Boolean).join(": "));
  }
}
