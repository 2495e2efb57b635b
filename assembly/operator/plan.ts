// Chooses, once, the cheapest formula for each coefficient.

import { largestMagnitude } from "../cones/matrix";
import { blockCount, blockSize, largestBlock } from "../cones/matrix/layout";
import { axpy } from "../dense";
import { clear } from "../dense/vector";
import { add, at, get, getInt, set, setInt } from "../memory";
import { ENTRY_BYTES, Entry, entriesOf, entryCount, Operator } from "./layout";
import { BY_COVER, BY_DENSE, BY_FACTORS, BY_SUPPORT, Recipe, recipeOf } from "./terms";

// Nanoseconds for a multiply-add in each kind of loop. Only their ratios matter.
const PACKED: f64 = 0.15;
const STREAMED: f64 = 0.3;
const GATHERED: f64 = 0.9;

/** Looking for a higher rank would cost a dense coefficient more than an iteration does. */
const HIGHEST_RANK = 8;
/** What elimination may leave of a low-rank matrix, relative to its largest entry: a few roundings. */
const RANK_NOISE: f64 = 1e-15;

/** Doubles of scratch for planOperator. */
export function planScratch(operator: Operator): i32 {
  let most = 0;
  for (let block = 0; block < blockCount(operator.cone); block++)
    for (let k = getInt(operator.firstCoefficient, block); k < getInt(operator.firstCoefficient, block + 1) - 1; k++)
      most = max(most, entryCount(operator, k, k + 1));
  return 2 * largestBlock(operator.cone) + 4 * most;
}

/** Lists the rows that have entries, counts each one's entries, and returns how many there are. */
function findSupport(first: usize, end: usize, degree: usize, support: usize): i32 {
  let count = 0;
  for (let p = first; p < end; p += ENTRY_BYTES)
    for (let side = 0; side < 2; side++) {
      const index = side ? changetype<Entry>(p).row : changetype<Entry>(p).column;
      if (getInt(degree, index) === 0) setInt(support, count++, index);
      setInt(degree, index, getInt(degree, index) + 1);
    }
  return count;
}

/** Greedily picks rows that between them touch every entry, and marks them by a negative degree. */
function findCover(first: usize, end: usize, degree: usize, cover: usize): i32 {
  let count = 0;
  for (let p = first; p < end; p += ENTRY_BYTES) {
    const entry = changetype<Entry>(p);
    if (getInt(degree, entry.row) < 0 || getInt(degree, entry.column) < 0) continue;
    const hub = getInt(degree, entry.row) >= getInt(degree, entry.column) ? entry.row : entry.column;
    setInt(degree, hub, -1);
    setInt(cover, count++, hub);
  }
  return count;
}

/**
 * Gaussian elimination with complete pivoting on the size × size matrix `a`, whose rows are `support` of a block of
 * size m. Returns the rank, with the factors in `out`, or 0 where the rank is above `limit`.
 */
function factorLowRank(size: i32, a: usize, support: usize, m: i32, limit: i32, out: usize): i32 {
  const noise = RANK_NOISE * largestMagnitude(size * size, a);
  clear(2 * limit * m, out);
  for (let rank = 0; rank <= limit; rank++) {
    const largest = largestMagnitude(size * size, a);
    if (largest <= noise) {
      memory.copy(at(out, rank * m), at(out, limit * m), (<usize>(rank * m)) << 3);
      return rank;
    }
    if (rank === limit || isNaN(largest)) break;
    let position = 0;
    while (abs(get(a, position)) !== largest) position++;
    const pivot = get(a, position);
    const pivotRow = at(a, (position / size) * size);
    for (let i = 0; i < size; i++) {
      const ratio = get(a, i * size + (position % size)) / pivot;
      set(out, rank * m + getInt(support, i), ratio);
      set(out, (limit + rank) * m + getInt(support, i), get(pivotRow, i));
      if (at(a, i * size) !== pivotRow) axpy(size, -ratio, pivotRow, at(a, i * size));
    }
    clear(size, pivotRow);
  }
  return 0;
}

/** Copies the coefficient's nonzero rows and columns into a full matrix. Overwrites `place` on the support. */
function gatherSupport(first: usize, end: usize, size: i32, support: usize, place: usize, out: usize): void {
  for (let i = 0; i < size; i++) setInt(place, getInt(support, i), i);
  clear(size * size, out);
  for (let p = first; p < end; p += ENTRY_BYTES) {
    const entry = changetype<Entry>(p);
    add(out, getInt(place, entry.row) * size + getInt(place, entry.column), entry.weight);
    add(out, getInt(place, entry.column) * size + getInt(place, entry.row), entry.weight);
  }
}

function chooseFormula(operator: Operator, k: i32, recipe: Recipe, m: i32, isFixed: bool, scratch: usize): void {
  const first = entriesOf(operator, k);
  const end = entriesOf(operator, k + 1);
  const count = entryCount(operator, k, k + 1);
  const support = scratch + ((<usize>m) << 2);
  const cover = at(scratch, m);
  const size = findSupport(first, end, scratch, support);
  const hubs = findCover(first, end, scratch, cover);
  const limit = min(HIGHEST_RANK, min(size >> 2, count / (2 * m)));
  let rank = 0;
  if (isFixed && limit > 0 && 4.0 * count >= <f64>size * size) {
    gatherSupport(first, end, size, support, scratch, at(cover, m));
    rank = factorLowRank(size, at(cover, m), support, m, limit, recipe.data);
  }
  for (let i = 0; i < size; i++) setInt(scratch, getInt(support, i), 0);
  if (rank > 0) {
    recipe.formula = BY_FACTORS;
    recipe.terms = rank;
  } else if (2 * hubs >= size && 2.0 * STREAMED * count > PACKED * m * m) {
    recipe.formula = BY_DENSE;
    recipe.terms = m;
  } else {
    const isCover = 2 * hubs < size;
    recipe.formula = isCover ? BY_COVER : BY_SUPPORT;
    recipe.terms = isCover ? 2 * hubs : size;
    memory.copy(recipe.data, isCover ? cover : support, (<usize>(isCover ? hubs : size)) << 2);
  }
}

/**
 * Fills in a recipe for each coefficient. `pool` has a double for each entry, and the scratch starts out zero. The
 * values of the blocks from `fixedBlocks` on may change later, so only their pattern is used.
 */
export function planOperator(operator: Operator, fixedBlocks: i32, recipes: usize, pool: usize, scratch: usize): void {
  for (let block = 0; block < blockCount(operator.cone); block++) {
    const m = blockSize(operator.cone, block);
    const end = getInt(operator.firstCoefficient, block + 1) - 1;
    clear(m, scratch);
    for (let k = getInt(operator.firstCoefficient, block); k < end; k++) {
      const recipe = recipeOf(recipes, k);
      recipe.data = at(pool, getInt(operator.firstEntry, k));
      chooseFormula(operator, k, recipe, m, block < fixedBlocks, scratch);
      const later = <f64>entryCount(operator, k, end);
      const sampled = later * (GATHERED + 1.5 * STREAMED * recipe.terms);
      const whole = <f64>m * m * (GATHERED + PACKED * recipe.terms) + STREAMED * later + 100;
      recipe.isWhole = <i32>(whole < sampled);
    }
  }
}
