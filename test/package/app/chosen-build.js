// Reports which of the two .wasm files equals the bytes that the library compiles.
import { answerByPath } from "./by-path.js";

const compiled = [];
WebAssembly.Module = new Proxy(WebAssembly.Module, {
  construct(Module, [bytes]) {
    compiled.push(bytes.join());
    return new Module(bytes);
  },
});
await answerByPath();
const names = new Map();
for (const name of ["relaxed", "simd"]) {
  const response = await fetch(`/node_modules/semidef/dist/${name}.wasm`);
  names.set(new Uint8Array(await response.arrayBuffer()).join(), name);
}
console.log(JSON.stringify({ builds: compiled.map((bytes) => names.get(bytes)) }));
