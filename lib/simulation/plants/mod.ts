export { Adc, type AdcOptions } from "./adc.ts";
export { LCFilter, type LCFilterOptions } from "./lc_filter.ts";
export { RLLoad, type RLLoadOptions } from "./rl_load.ts";
export { StateSpace, type StateSpaceOptions } from "./state_space.ts";
export { ThreePhaseGrid, type ThreePhaseGridOptions } from "./three_phase_grid.ts";
