/**
 * The version of the stable part of the ABI, which docs/embedding.md describes. That part is only ever added to, and
 * each addition raises the version.
 */
export function abiVersion(): i32 {
  return 1;
}
