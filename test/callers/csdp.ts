// Real callers, with semidef-csdp on the path as csdp. Needs Debian's macaulay2 and coq.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";

/** Runs a program on a file in a new folder, and checks that it has called the stand-in. */
function call(program: string, args: string[], name: string, source: string) {
  const folder = mkdtempSync(join(tmpdir(), "semidef-caller-"));
  try {
    const standIn = `#!/bin/sh\ntouch "${folder}/called"\nexec "${resolve("dist/csdp.cjs")}" "$@"\n`;
    writeFileSync(join(folder, "csdp"), standIn, { mode: 0o755 });
    writeFileSync(join(folder, name), source);
    const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` };
    const output = execFileSync(program, [...args, name], { cwd: folder, env, encoding: "utf8" });
    assert.ok(existsSync(join(folder, "called")));
    return output;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test("Macaulay2 finds an exact sum of squares, and none for Motzkin's polynomial", () => {
  const source = `needsPackage "SumsOfSquares";
R = QQ[x, y];
f = 2*x^4 + 5*y^4 - 2*x^2*y^2 + 2*x^3*y;
print(value sosPoly solveSOS(f, Solver => "CSDP") == f);
print(status solveSOS(x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1, Solver => "CSDP"));
`;
  assert.match(call("M2", ["--script"], "sos.m2", source), /^true\n.*infeasible/m);
});

test("Coq proves inequalities by psatz", () => {
  const source = `Require Import Reals Psatz.
Open Scope R_scope.
Lemma quartic : forall x y, 2*x^4 + 2*x^3*y - x^2*y^2 + 5*y^4 >= 0.
Proof. intros. psatz R 4. Qed.
Lemma hyperbola : forall x y, 0 <= x -> 0 <= y -> x*y = 1 -> x + y <= x^2 + y^2.
Proof. intros. psatz R 3. Qed.
Check hyperbola.
`;
  assert.match(call("coqc", [], "proofs.v", source), /^hyperbola/);
});
