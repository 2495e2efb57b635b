// For a host that forbids compiling bytes and does not set the workerd condition.
import { useKernels } from "semidef";
import kernels from "semidef/simd.wasm";
import { answerByName } from "./by-name.js";

export default {
  async test() {
    const refusal = await answerByName().catch((error) => error);
    if (refusal.code !== "unsupported-host") throw new Error(`no clear refusal: ${refusal}`);
    useKernels(kernels);
    console.log(await answerByName());
  },
};
