import { expect, it } from "vitest";
import { Printer } from "../../src/formats/printer.js";
import { Scanner } from "../../src/formats/scanner.js";
import { seeded } from "../support/random.js";

const random = seeded(1);
const anyDouble = (range: number) => random.normal() * 10 ** random.integer(-range, range);

function misread(texts: string[]) {
  const scanner = new Scanner(new TextEncoder().encode(texts.join(" ")), { separators: "", comments: "" });
  return texts.filter((text) => scanner.number() !== Number(text.replace(/d/i, "e")));
}

it("rounds decimals of every length and size correctly", () => {
  const texts = Array.from({ length: 200_000 }, (_, k) =>
    anyDouble(k % 2 ? 30 : 300).toExponential(random.integer(0, 35)),
  );
  expect(misread(texts)).toEqual([]);
});

it("rounds correctly at and beside ties", () => {
  const texts = Array.from({ length: 20_000 }, () => {
    const odd = 2n ** 53n + 2n * BigInt(random.integer(0, 2 ** 31)) + 1n;
    const shift = random.integer(0, 20);
    const [digits, exponent] = random.uniform() < 0.5 ? [odd << BigInt(shift), 0] : [odd * 5n ** BigInt(shift), -shift];
    return [-1n, 0n, 1n].map((step) => `${digits + step}e${exponent}`);
  });
  expect(misread(texts.flat())).toEqual([]);
});

it("reads the edges of the syntax and of the range", () => {
  const edges = "1. .5 +.5 -0 007 1D2 1d-2 1e+000 4294967297 9007199254740993 1e23 5e-324 2e-324 1e-999 0e999";
  const long = [`0.${"0".repeat(400)}1e400`, `1${"0".repeat(400)}e-400`, `${"7".repeat(400)}e-400`];
  expect(misread([...edges.split(" "), ...long, "1.7976931348623157e308", "2.2250738585072011e-308"])).toEqual([]);
});

it("prints doubles so that they read back the same", () => {
  const nearPowers = Array.from({ length: 50 }, (_, k) =>
    [1 - 2 ** -53, 1, 1 + 2 ** -52].map((f) => f * 10 ** (k - 25)),
  );
  const values = [...Array.from({ length: 200_000 }, () => anyDouble(18)), ...nearPowers.flat(), 0.3, 5e-324, 1e300];
  let text = "";
  const printer = new Printer((chunk) => {
    text += new TextDecoder().decode(chunk);
  });
  for (const value of values) {
    printer.number(value);
    printer.text(" ");
  }
  printer.flush();
  const back = text.split(" ").map(Number);
  expect(values.filter((value, k) => back[k] !== value)).toEqual([]);
});
