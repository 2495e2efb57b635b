// Typed access to linear memory. Pointers are unsigned byte addresses; indices count elements.

/** The first address that belongs to the host. Everything below it is the module's static data. */
export function heapBase(): usize {
  return __heap_base;
}

/** The address of element `index` of an array of f64. */
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

export function add(array: usize, index: i32, value: f64): void {
  const address = array + ((<usize>index) << 3);
  store<f64>(address, load<f64>(address) + value);
}

export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** a·b + c in both lanes. It may or may not be fused, so keep it out of anything that must be exact. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(f64x2.mul(a, b), c);
}

/** c − a·b in both lanes, fused or not like `multiplyAdd`. */
export function multiplySubtract(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_nmadd(a, b, c);
  return f64x2.sub(c, f64x2.mul(a, b));
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The first lane of `a`, then the first lane of `b`. */
export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** The length in bytes of `count` doubles. */
export function bytes(count: i32): usize {
  return (<usize>count) << 3;
}

/** The address of element `index` of an array of i32. */
export function atInt(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}
