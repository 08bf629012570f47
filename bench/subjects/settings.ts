// Settings that the subjects share with the C baselines.

/** A low-pass filter whose weights rise linearly and sum to 1. */
export function risingTaps(size: number): number[] {
  return Array.from({ length: size }, (_, i) => 2 * (i + 1) / (size * (size + 1)));
}

/** A controller's symmetric actuation limits. */
export function limits(most: number): Record<string, number> {
  return { "actuation_limits.lower_threshold": -most, "actuation_limits.upper_threshold": most };
}
