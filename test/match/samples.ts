// Names and patterns for comparing a matcher with another program. All strings here are Bytes.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import fc from "fast-check";
import type { Matcher, PathMatcher } from "../../src/match/matcher.ts";
import { type Bytes, toBytes } from "../../src/system/bytes.ts";
import { InputError } from "../../src/system/errors.ts";
import { encode, makeTree, propertyOptions } from "../support/index.ts";

/** UTF-8, with "\udcNN" for the byte NN. */
export const raw = (text: string) => encode(text).toString("latin1") as Bytes;

/** Every string of one to `length` letters. */
export function words(letters: string[], length: number): string[] {
  const shorter = length === 1 ? [] : words(letters, length - 1);
  return [...letters, ...shorter.flatMap((word) => letters.map((letter) => word + letter))];
}

export function samplePatterns(pieces: string[], maxLength: number, rounds: number): Bytes[] {
  const pattern = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength });
  const samples = fc.sample(pattern, { ...propertyOptions(rounds), unbiased: true });
  return [...new Set(samples.map((parts) => raw(parts.join(""))))];
}

/** Makes a folder at each path, and gives the root. */
export async function makeFolders(paths: Bytes[]): Promise<string> {
  const { root } = await makeTree();
  for (const path of paths) mkdirSync(Buffer.from(`${toBytes(root)}/${path}`, "latin1"), { recursive: true });
  return root;
}

/** The name stands between other bytes, as it does in a directory's listing. */
export function matchName(matches: Matcher, name: string): boolean {
  return matches(`\xc3${name}\xa9` as Bytes, 1, name.length + 1);
}

export function matchPath(matches: PathMatcher, path: string): boolean {
  const cut = path.lastIndexOf("/") + 1;
  return matchName((...range) => matches(path.slice(0, cut) as Bytes, ...range), path.slice(cut));
}

export function unlessRefused<T>(compile: () => T): T | undefined {
  try {
    return compile();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Runs a program with arguments of any bytes, which xargs can pass and Node cannot. */
export function runWithBytes(words: string[], cwd: string, locale = "C.UTF-8") {
  const input = Buffer.from(words.map((word) => `${word}\0`).join(""), "latin1");
  const env = { PATH: process.env.PATH, LC_ALL: locale };
  const run = spawnSync("xargs", ["-0", "-x", "env"], {
    cwd,
    env,
    input,
    maxBuffer: 2 ** 28,
    timeout: 60_000,
  });
  return run.status === 0 ? run.stdout.toString("latin1").split("\0").slice(0, -1) : undefined;
}

/** For each pattern, the paths that GNU find's `test` selects, or undefined when it refuses the pattern. */
export function askFind(root: string, paths: Bytes[], test: string[], patterns: Bytes[], locale: string) {
  const ask = (batch: Bytes[]): (Set<string> | undefined)[] => {
    const expression = batch.flatMap((pattern, i) => [",", ...test, pattern, "-printf", `${i}\\0%p\\0`]);
    const output = runWithBytes(["find", ...paths, "-maxdepth", "0", ...expression], root, locale);
    if (output === undefined) return batch.length === 1 ? [undefined] : batch.flatMap((one) => ask([one]));
    const found = batch.map(() => new Set<string>());
    for (let i = 0; i < output.length; i += 2) found[Number(output[i])].add(output[i + 1]);
    return found;
  };
  const batches = Array.from({ length: Math.ceil(patterns.length / 200) }, (_, i) => i * 200);
  return batches.flatMap((start) => ask(patterns.slice(start, start + 200)));
}

/** The first few of these, short enough to read when a comparison fails. */
export function shortest(disagreements: string[]): string[] {
  return disagreements.sort((a, b) => a.length - b.length).slice(0, 12);
}
