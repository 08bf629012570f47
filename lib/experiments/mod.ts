export { type StepInfo, stepInfo, type StepInfoOptions } from "./step_info.ts";
export {
  sweep,
  type SweepMetric,
  type SweepOptions,
  type SweepResult,
  type SweepRow,
  type SweepTarget,
} from "./sweep.ts";
