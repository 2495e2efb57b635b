// MAT files as SciPy and Octave write them. Needs Debian's python3-scipy and octave.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { parseSedumi } from "semidef/formats";
import { COMPLEX, EVERY_CONE, writeMat } from "../formats/mat.js";

// Each loads the problem, and saves it as A and as At, dense and sparse, plain and compressed.
const SCIPY = `
import itertools, scipy.io, scipy.sparse
d = scipy.io.loadmat("source", appendmat=False)
K = {name: d["K"][name][0, 0].astype(int) for name in d["K"].dtype.names}
for k, (name, form, packed) in enumerate(itertools.product(["A", "At"], [lambda a: a, scipy.sparse.csc_matrix], [False, True])):
    A = d["A"] if name == "A" else d["A"].conj().T
    scipy.io.savemat(f"{k}.mat", {name: form(A), "b": form(d["b"]), "c": form(d["c"]), "K": K, "note": "text"}, do_compression=packed)
`;
const OCTAVE = `
load("source"); k = 0; note = {1, "text"};
for form = {@full, @sparse}, for name = {"A", "At"}, for version = {"-v6", "-v7"}
  A = form{1}(A); At = A'; b = form{1}(b); c = form{1}(c);
  save(version{1}, sprintf("%d.mat", k++), name{1}, "b", "c", "K", "note");
end, end, end
`;
const WRITERS = { SciPy: ["/usr/bin/python3", "-c", SCIPY], Octave: ["octave-cli", "--no-history", "--eval", OCTAVE] };

for (const [writer, [program, ...args]] of Object.entries(WRITERS))
  for (const [variables, optimum] of [
    [EVERY_CONE, 9],
    [COMPLEX, 7],
  ] as const)
    test(`${writer}'s files of the problem whose optimum is ${optimum}`, (context) => {
      const folder = mkdtempSync(join(tmpdir(), "semidef-mat-"));
      context.after(() => rmSync(folder, { recursive: true }));
      // Neither writes big-endian files here, but reading this one checks the tests' own writer.
      writeFileSync(join(folder, "source"), writeMat(variables, { bigEndian: true }));
      execFileSync(program, args, { cwd: folder });
      const files = readdirSync(folder).filter((name) => name.endsWith(".mat"));
      assert.equal(files.length, 8);
      for (const name of files) {
        const bytes = readFileSync(join(folder, name));
        for (const input of [bytes, gzipSync(bytes)])
          assert.ok(Math.abs(parseSedumi(input).model.solve().objective - optimum) < 1e-5, name);
      }
    });
