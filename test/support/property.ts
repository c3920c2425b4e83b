const DEFAULT_SEED = 74164;

function integerFrom(name: string, fallback: number): number {
  const value = Number(process.env[name] || fallback);
  if (!Number.isSafeInteger(value)) throw new Error(`${name} must be an integer`);
  return value;
}

/** Options for fast-check's `assert`. TSFIND_SEED and TSFIND_ROUNDS override them for a long run. */
export function propertyOptions(defaultRounds: number) {
  return {
    seed: integerFrom("TSFIND_SEED", DEFAULT_SEED),
    numRuns: integerFrom("TSFIND_ROUNDS", defaultRounds),
  };
}
