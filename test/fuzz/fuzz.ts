// Fuzzing is quick by default. With TSFIND_FUZZ_SECONDS=N each property runs for that long.
import fc from "fast-check";
import { test } from "vitest";
import type { Bytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { propertyOptions } from "../support/property.ts";

const SECONDS = Number(process.env.TSFIND_FUZZ_SECONDS || 0);
const QUICK_ROUNDS = 2000;
const GRACE_SECONDS = 120;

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
  return fc.array(part, { maxLength }).map((parts) => parts.join("") as Bytes);
}

/** Defines a test: `check` returns or throws an InputError, whose message is safe for a terminal. */
export function fuzz<Input>(name: string, inputs: fc.Arbitrary<Input>, check: (input: Input) => void) {
  const property = fc.property(inputs, (input) => {
    try {
      check(input);
    } catch (error) {
      if (!(error instanceof InputError) || /\p{Cc}/u.test(error.message)) throw error;
    }
  });
  const long = SECONDS > 0 && { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: 1000 * SECONDS };
  test(name, { timeout: 1000 * (SECONDS + GRACE_SECONDS) }, () => {
    fc.assert(property, { ...propertyOptions(QUICK_ROUNDS), ...long });
  });
}
