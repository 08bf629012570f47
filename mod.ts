/**
 * CERN's VSlib model for power-converter control: a tree of components with typed, validated, double-buffered
 * parameters, driven by timer and peripheral interrupts.
 *
 * @module
 */

// Components and parameters
export type { Batch, Setting } from "./lib/core/batch.ts";
export { Component, IComponent } from "./lib/core/component.ts";
export { ComponentArray } from "./lib/core/component_array.ts";
export type { Duration } from "./lib/core/duration.ts";
export { SettingsError, VslibError } from "./lib/core/errors.ts";
export { Parameter } from "./lib/core/parameter.ts";
export {
  type ParameterMap,
  parameterMap,
  type SerializedComponent,
  type SerializedParameter,
} from "./lib/core/parameter_map.ts";
export { ParameterRegistry } from "./lib/core/parameter_registry.ts";
export type { NumberOptions, ParameterOptions } from "./lib/core/parameter_spec.ts";
export { RootComponent } from "./lib/core/root_component.ts";
export { type Change, setParameters, type SetParametersOptions } from "./lib/core/set_parameters.ts";
export { Signal, type SignalOptions } from "./lib/core/signal.ts";
export type { Value } from "./lib/core/value.ts";
export type { VloopState } from "./lib/core/vloop.ts";
export { Warning } from "./lib/core/warning.ts";

// Interrupts and registers
export type { InterruptInfo, InterruptState } from "./lib/core/interrupt_source.ts";
export { Interrupt, type InterruptHandler, InterruptPriority } from "./lib/hardware/interrupt.ts";
export { PeripheralInterrupt, type PeripheralOptions } from "./lib/hardware/peripheral_interrupt.ts";
export { RegisterField } from "./lib/hardware/register_field.ts";
export type { FieldOptions } from "./lib/hardware/register_layout.ts";
export { Registers, type RegistersOptions } from "./lib/hardware/registers.ts";
export type { TimerCounts, TimerDelay } from "./lib/hardware/timer_delay.ts";
export { TimerInterrupt, type TimerMode, type TimerOptions } from "./lib/hardware/timer_interrupt.ts";

// Blocks
export * from "./lib/blocks/mod.ts";

// Simulation and plants
export * from "./lib/simulation/plants/mod.ts";
export type { Recording } from "./lib/simulation/recording.ts";
export { type Plant, Simulation, type SimulationOptions } from "./lib/simulation/simulation.ts";

// Experiments
export * from "./lib/experiments/mod.ts";
export * from "./commands/session/mod.ts";
