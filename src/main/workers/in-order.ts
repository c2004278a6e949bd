/** Maps with up to `ahead` calls in flight and yields in order, so memory stays bounded however many there are. */
export async function* mapInOrder<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  ahead: number,
  map: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const pending: Promise<Result>[] = [];
  for await (const item of items) {
    const result = map(item);
    // Its failure is raised when its turn comes.
    result.catch(() => {});
    pending.push(result);
    if (pending.length >= ahead) yield await (pending.shift() as Promise<Result>);
  }
  for (const result of pending) yield await result;
}
