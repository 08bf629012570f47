export { FIRFilter } from "./fir_filter.ts";
export { LimitRange } from "./limit_range.ts";
export { PID } from "./pid.ts";
