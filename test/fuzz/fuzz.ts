// Fuzzing is quick by default. With TSFIND_FUZZ_SECONDS=N each property gets that much processor time,
// longer inputs and one seed after another.
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Bytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { propertyOptions } from "../support/property.ts";

const SECONDS = Number(process.env.TSFIND_FUZZ_SECONDS || 0);
const ROUNDS = 2000;
const LEAST_ACCEPTED_SHARE = 0.05;

/** Mostly the words of a language, with stray bytes, numbers of every size and long repeats among them. */
export function soup(words: string[], maxLength = 10): fc.Arbitrary<Bytes> {
  const word = fc.constantFrom(...words);
  const part = fc.oneof(
    { weight: 40, arbitrary: word },
    { weight: 4, arbitrary: fc.nat(70).map(String) },
    { weight: 1, arbitrary: fc.bigInt(0n, 10n ** 25n).map(String) },
    { weight: 2, arbitrary: fc.nat(255).map((byte) => String.fromCharCode(byte)) },
    { weight: 1, arbitrary: fc.tuple(word, fc.nat(500)).map(([text, count]) => text.repeat(count)) },
  );
  const short = fc.array(part, { maxLength });
  const parts =
    SECONDS > 0 ? fc.oneof(short, fc.array(part, { maxLength: 3 * maxLength, size: "max" })) : short;
  return parts.map((all) => all.join("") as Bytes);
}

/** For formats that random words seldom satisfy: a well-formed input, as it is or with a few bytes replaced. */
export function nearly(wellFormed: fc.Arbitrary<string>, words: string[]): fc.Arbitrary<Bytes> {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), soup(words, 3)), { maxLength: 3 });
  return fc.tuple(wellFormed, edits).map(([original, chosen]) => {
    let text = original;
    for (const [place, removed, inserted] of chosen) {
      const start = place % (text.length + 1);
      text = text.slice(0, start) + inserted + text.slice(start + removed);
    }
    return text as Bytes;
  });
}

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function isAccepted(check, input) {
  try {
    return check(input) !== false;
  } catch (error) {
    if (!(error instanceof InputError) || /\p{Cc}/u.test(error.message)) throw error;
    return false;
  }
}

/** Reports the slowest input, for a person to judge. */
function fuzzAtLength(name, inputs, check) {
  const tally = { inputs: 0, accepted: 0, slowestSeconds: 0, slowest: undefined };
  const property = fc.property(inputs, (input) => {
    const before = processorSeconds();
    tally.inputs++;
    if (isAccepted(check, input)) tally.accepted++;
    const seconds = processorSeconds() - before;
    if (seconds > tally.slowestSeconds) Object.assign(tally, { slowestSeconds: seconds, slowest: input });
  });
  const end = processorSeconds() + SECONDS;
  const { seed, numRuns } = propertyOptions(ROUNDS);
  for (let batch = 0; processorSeconds() < end; batch++) fc.assert(property, { seed: seed + batch, numRuns });
  console.log(`${name}: ${fc.stringify(tally)}`);
}

function fuzzQuickly(inputs, check) {
  // Repeats count once, or a parser that took only the empty string would pass.
  const accepted = new Set();
  const property = fc.property(inputs, (input) => {
    if (isAccepted(check, input)) accepted.add(JSON.stringify(input));
  });
  const options = propertyOptions(ROUNDS);
  fc.assert(property, options);
  const least = LEAST_ACCEPTED_SHARE * Math.min(options.numRuns, ROUNDS);
  expect(accepted.size, "different inputs accepted").toBeGreaterThan(least);
}

/**
 * Defines a test. `check` may refuse an input with an InputError, whose message must be safe for a terminal,
 * or return false if the input gave it nothing to compare. A fair share of the inputs must do neither.
 */
export function fuzz<Input>(name: string, inputs: fc.Arbitrary<Input>, check: (input: Input) => unknown) {
  if (SECONDS > 0) test(name, { timeout: 0 }, () => fuzzAtLength(name, inputs, check));
  else test(name, () => fuzzQuickly(inputs, check));
}
