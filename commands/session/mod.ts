export type { Difference } from "./differences.ts";
export type { PlotOptions } from "./history.ts";
export { connect, simulate, type SimulateOptions } from "./open.ts";
export type { Session } from "./session.ts";
export type { StepResponse } from "./step_response.ts";
