// Filters
export { BoxFilter } from "./box_filter.ts";
export { FIRFilter } from "./fir_filter.ts";
export { IIRFilter } from "./iir_filter.ts";

// Controllers
export { PID } from "./pid.ts";
export { RST } from "./rst.ts";

// Limits
export { LimitIntegral } from "./limit_integral.ts";
export { LimitRange } from "./limit_range.ts";
export { LimitRate } from "./limit_rate.ts";
export { LimitRms } from "./limit_rms.ts";

// Tables
export type { TablePoints } from "./interpolator.ts";
export { CosLookupTable, LookupTable, PeriodicLookupTable, SinLookupTable } from "./lookup_table.ts";

// Three phases
export type { Abc, AlphaBeta, Dq0 } from "./frames.ts";
export { InstantaneousPowerThreePhase, type Power } from "./instantaneous_power.ts";
export { type AngleDq, SRFPLL } from "./srf_pll.ts";
export {
  AbcToAlphaBetaTransform,
  AbcToDq0Transform,
  AlphaBetaToAbcTransform,
  AlphaBetaToDq0Transform,
  Dq0ToAbcTransform,
  Dq0ToAlphaBetaTransform,
} from "./transforms.ts";

// Sequencing and modulation
export { Pwm } from "./pwm.ts";
export { solveTimer, type SolveTimerOptions, type TimerSolution } from "./solve_timer.ts";
export { type StateDefinition, StateMachine, type StateMachineOptions } from "./state_machine.ts";
