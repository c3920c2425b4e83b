/** Keeps the first `limit` of the items that it is given, in the order of `compare`. */
export class Shortlist<Key, Item extends Key> {
  /** Once `limit` is reached, a max-heap: the item that sorts last is on top. */
  readonly items: Item[] = [];
  private readonly limit: number;
  private readonly compare: (a: Key, b: Key) => number;

  constructor(limit: number, compare: (a: Key, b: Key) => number) {
    this.limit = limit;
    this.compare = compare;
  }

  wants(key: Key): boolean {
    return this.items.length < this.limit || this.compare(key, this.items[0] as Item) < 0;
  }

  /** Call this only for an item that `wants` accepts. */
  add(item: Item): void {
    const { items, compare } = this;
    if (items.length < this.limit) {
      if (items.push(item) === this.limit) items.sort((a, b) => compare(b, a));
      return;
    }
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && compare(items[child + 1] as Item, items[child] as Item) > 0) child++;
      if (compare(items[child] as Item, item) <= 0) break;
      items[at] = items[child] as Item;
      at = child;
    }
    items[at] = item;
  }
}
