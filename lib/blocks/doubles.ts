/**
 * An array of zeros that V8 stores as bare doubles, and reads faster than a Float64Array. It is grown by `push` because
 * a preallocated array is checked for holes at every read, and holds -0 because 0 would make it an array of integers.
 */
export function doubles(length: number): number[] {
  const array = [-0];
  while (array.length < length) array.push(-0);
  return array;
}
