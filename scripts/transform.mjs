// The compiler exports its allocator along with the type declarations. No kernel uses it.
const ALLOCATOR = ["__new", "__pin", "__unpin", "__collect", "__rtti_base"];

// V8 starts a function in its baseline compiler and never swaps a running call, so a hot loop
// that is inlined into a long call runs at a third of its speed the first time. These stay functions of their own.
const HOT_FUNCTIONS = [
  "assembly/eigen/householder/passTwoRows",
  "assembly/low-rank/relaxation/moveBatch",
  "assembly/low-rank/relaxation/weighBatch",
  "assembly/sparse/columns/backwardStrip",
  "assembly/sparse/columns/forwardStrip",
  "assembly/operator/products/addSingles",
  "assembly/operator/products/fillLane",
  "assembly/operator/products/gatherLanes",
  "assembly/operator/products/sampleProducts",
  "assembly/cones/matrix/arithmetic/symmetrizeRows",
  "assembly/sparse/inverse/solveBefore",
  "assembly/sparse/inverse/storeColumns",
];

export default class Transform {
  afterCompile(module) {
    for (const name of ALLOCATOR) module.removeExport(name);
    for (const name of HOT_FUNCTIONS) {
      if (!module.getFunction(name)) throw new Error(`there is no function ${name}`);
      this.binaryen.setPassArgument("no-inline", name);
      module.runPasses(["no-inline"]);
    }
  }
}
