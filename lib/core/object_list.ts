/**
 * A copy in the one form that V8 uses for arrays of objects, also when it is empty. Compiled code that has only seen
 * full lists is thrown away when it meets an empty literal.
 */
export function objectList<T>(items: Iterable<T> = []): T[] {
  const list = [undefined as T];
  list.pop();
  for (const item of items) list.push(item);
  return list;
}
