import { readdirSync } from "node:fs";
import { SemidefError, solve } from "semidef";
import { parseSdpa } from "semidef/formats";
import { expect, it } from "vitest";
import { type Random, seeded } from "../support/random.js";
import { fixture } from "./support.js";

/** SEMIDEF_MUTATIONS=100000 makes the long run. */
const COUNT = Number(process.env.SEMIDEF_MUTATIONS ?? 3000);
const ITERATIONS = 10;
const NUMBERS = "0 1 2 3 -1 -2 7 40 0.5 1e-8 1e8 1e-160 1e160 1e308 -1e308 5e-324 1e999 65536 4294967296".split(" ");
const MARKS = [...'{}(),;*"#=+-.eD\n\r\t \0\xff', "\xef\xbb\xbf", "NaN", "*INTEGER\n"];

const seeds = readdirSync(new URL("../fixtures/dialects", import.meta.url))
  .filter((name) => name.endsWith(".dat-s"))
  .map((name) => fixture(`dialects/${name}`).toString("latin1"));
const dense = "2\n2\n2 -2\n{1, 2}\n{ {{0,-2},{-2,0}} {1,-9} }\n{ {{1,0},{0,0}} {1,0} }\n{ {{0,0},{0,10}} {0,-1} }\n";
const wide =
  "3\n2\n3 2\n1 -1 2\n0 1 1 2 1\n0 2 2 2 -4\n1 1 1 1 1\n1 1 3 3 1\n2 1 1 3 1\n2 2 2 2 -1\n3 1 2 2 1\n3 2 1 1 1\n";

function mutate(text: string, random: Random) {
  const pick = <T>(list: T[]) => list[random.integer(0, list.length - 1)];
  const at = random.integer(0, text.length);
  const replacePart = (parts: string[], replacement: string) => {
    parts[random.integer(0, parts.length - 1)] = replacement;
    return parts.join("");
  };
  const lines = text.split(/(?<=\n)/);
  return pick([
    () => text.slice(0, at),
    () => text.slice(0, at) + text.slice(at + random.integer(1, 4)),
    () => text.slice(0, at) + String.fromCharCode(random.integer(0, 255)) + text.slice(at + 1),
    () => text.slice(0, at) + pick(MARKS) + text.slice(at),
    () => replacePart(text.split(/(?=\s)/), ` ${pick(NUMBERS)}`),
    () => replacePart(lines, pick(lines).replace(/\S+\n/, `${pick(NUMBERS)}\n`)),
    () => text.replace(/\S+(?=\n)/g, (value) => (random.uniform() < 0.15 ? pick(NUMBERS) : value)),
    () => replacePart(lines, pick(["", pick(lines)])),
  ])();
}

it(`gives a result or a SemidefError for ${COUNT} mutated files`, { timeout: 120_000 + 50 * COUNT }, () => {
  const outcomes = { solved: 0, refused: 0 };
  const crashes: string[] = [];
  for (let seed = 0; seed < COUNT; seed++) {
    const random = seeded(seed);
    let text = [seeds[seed % seeds.length], dense, wide][random.integer(0, 2)];
    for (let left = random.integer(1, 3); left > 0; left--) text = mutate(text, random);
    try {
      solve(parseSdpa(Buffer.from(text, "latin1")), { iterationLimit: ITERATIONS });
      outcomes.solved++;
    } catch (error) {
      if (error instanceof SemidefError) outcomes.refused++;
      else crashes.push(`${JSON.stringify(text)}: ${(error as Error).stack}`);
    }
  }
  expect(crashes.slice(0, 5)).toEqual([]);
  expect(Math.min(outcomes.solved, outcomes.refused)).toBeGreaterThan(COUNT / 10);
});
