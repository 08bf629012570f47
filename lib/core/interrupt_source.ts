/** Whether an interrupt is armed. Only timers pause. */
export type InterruptState = "stopped" | "running" | "paused";

/** An interrupt as plain data. */
export interface InterruptInfo {
  readonly name: string;
  readonly kind: "timer" | "peripheral";
  readonly state: InterruptState;
  readonly priority: "high" | "medium" | "low";
  /** A timer's mode. */
  readonly mode?: "continuous" | "oneShot" | "dynamic";
  /** A timer's delay in microseconds. */
  readonly delay?: number;
  /** A peripheral interrupt's GIC id. */
  readonly id?: number;
  /** The UIO device that a peripheral interrupt names. */
  readonly device?: string;
  /** How often the handler ran. */
  readonly calls: number;
  /** Ticks or events that came before the previous one was handled. */
  readonly missed: number;
}

/** What a converter knows of its interrupts. */
export interface InterruptSource {
  /** The name, unique in the converter. */
  getName(): string;
  /** Whether it is armed. */
  state(): InterruptState;
  /** Enables the handler. */
  start(): void;
  /** Disables the handler. */
  stop(): void;
  /** The settings, state and counts as plain data. */
  describe(): InterruptInfo;
}
