import { get, getInt, setInt } from "../memory";

/** Fills `order` with the indices of `keys` from the smallest to the largest, by Shell's sort. */
export function sortIndices(count: i32, keys: usize, order: usize): void {
  for (let i = 0; i < count; i++) setInt(order, i, i);
  let gap = 1;
  while (9 * gap < count) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const index = getInt(order, i);
      const key = get(keys, index);
      let j = i;
      for (; j >= gap && get(keys, getInt(order, j - gap)) > key; j -= gap) setInt(order, j, getInt(order, j - gap));
      setInt(order, j, index);
    }
  }
}
