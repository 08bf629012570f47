export { RLLoad, type RLLoadOptions } from "./rl_load.ts";
