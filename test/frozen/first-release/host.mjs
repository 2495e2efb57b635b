// All that a host of the kernels has to do: hand out memory, and write its data in the layouts of docs/embedding.md.

const PAGE = 65_536;

export class Host {
  /** `module` is compiled from simd.wasm or relaxed.wasm. */
  constructor(module) {
    this.kernels = new WebAssembly.Instance(module).exports;
    if (!(this.kernels.abiVersion() >= 1)) throw new Error("these kernels are too old");
    this.top = this.kernels.heapBase();
  }

  /** The address of room for `count` doubles. */
  allocate(count) {
    const { memory } = this.kernels;
    const address = Math.ceil(this.top / 16) * 16;
    this.top = address + 8 * count;
    if (this.top > memory.buffer.byteLength) memory.grow(Math.ceil((this.top - memory.buffer.byteLength) / PAGE));
    return address;
  }

  /** A view, which is good until the next allocation. */
  view(address, count) {
    return new Float64Array(this.kernels.memory.buffer, address, count);
  }

  doubles(values) {
    const address = this.allocate(values.length);
    this.view(address, values.length).set(values);
    return address;
  }

  ints(values) {
    const address = this.allocate(Math.ceil(values.length / 2));
    new Uint32Array(this.kernels.memory.buffer, address).set(values);
    return address;
  }

  cone(diagonalCount, blockSizes) {
    return this.ints([diagonalCount, blockSizes.length, ...blockSizes]);
  }

  /**
   * The map G(x) = B + Σ x_j A_j, in which B counts as the coefficient of variable n.
   * A row lists [variable, value]. A block lists [variable, entries], with B last. An entry is [row, column, value].
   */
  operator(cone, variables, rows, blocks) {
    const terms = rows.flat();
    const coefficients = blocks.flat();
    const entries = coefficients.map(([, list]) => list);
    const diagonal = this.ints([
      rows.length,
      variables,
      this.#starts(rows),
      this.ints(terms.map(([variable]) => variable)),
      this.doubles(terms.map(([, value]) => value)),
    ]);
    return this.ints([
      cone,
      diagonal,
      this.#starts(blocks),
      this.ints(coefficients.map(([variable]) => variable)),
      this.#starts(entries),
      this.#entries(entries.flat()),
    ]);
  }

  /** Where each list starts when they are joined, and where the last one ends. */
  #starts(lists) {
    const starts = [0];
    for (const list of lists) starts.push(starts.at(-1) + list.length);
    return this.ints(starts);
  }

  #entries(entries) {
    const address = this.allocate(2 * entries.length);
    const bytes = new DataView(this.kernels.memory.buffer, address);
    for (const [k, [row, column, value]] of entries.entries()) {
      bytes.setInt32(16 * k, row, true);
      bytes.setInt32(16 * k + 4, column, true);
      bytes.setFloat64(16 * k + 8, row === column ? value / 2 : value, true);
    }
    return address;
  }
}
