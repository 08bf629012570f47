export { type StepInfo, stepInfo, type StepInfoOptions } from "./step_info.ts";
