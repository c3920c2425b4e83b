// Fuzzing is quick by default. With TSFIND_FUZZ_SECONDS=N each property gets that much processor time,
// longer inputs and one seed after another.
import fc from "fast-check";
import { test } from "vitest";
import type { Bytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { propertyOptions } from "../support/property.ts";

const SECONDS = Number(process.env.TSFIND_FUZZ_SECONDS || 0);
const ROUNDS = 2000;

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

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function isAccepted(check, input) {
  try {
    check(input);
    return true;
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

/** Defines a test: `check` returns or throws an InputError, whose message is safe for a terminal. */
export function fuzz<Input>(name: string, inputs: fc.Arbitrary<Input>, check: (input: Input) => void) {
  if (SECONDS > 0) test(name, { timeout: 0 }, () => fuzzAtLength(name, inputs, check));
  else {
    const property = fc.property(inputs, (input) => void isAccepted(check, input));
    test(name, () => fc.assert(property, propertyOptions(ROUNDS)));
  }
}
