// Work for the commands to do while things go wrong, and the rule that holds whatever happens.
import { expect } from "vitest";
import { bytes, file, link, makeTree, type Tree, type TreeSpec } from "../support/index.ts";
import { type Fault, type FaultyResult, runWith } from "./inject.ts";

export const PLAIN_MESSAGES = /^((tsfind|walk|tsfd|tscp): (?!internal error).*\n)+$/;

const OLD = file({ content: "old and unwanted", mtime: 1000 });

/** Enough folders for threads to start, and every kind of name. Each file called `keep` is new. */
function sampleTree(): TreeSpec {
  const folders = Array.from({ length: 18 }, (_, index) => [`d${index}`, { old: OLD }]);
  return {
    t: {
      ...Object.fromEntries(folders),
      é: { keep: "new and wanted", ü: { old: OLD }, [bytes("\xff")]: OLD, ln: link("keep") },
      repo: {
        ".git": { HEAD: "" },
        ".gitignore": "# made by the build\nold\n",
        old: OLD,
        sub: { keep: "", old: OLD },
      },
      out: link("../outside"),
    },
    outside: { bait: OLD },
    stamp: file({ mtime: 2000 }),
  };
}

export interface Scenario {
  command: string[];
  /** A script whose output shows what the command did to the tree. */
  outcome?: string;
}

export const SCENARIOS: Record<string, Scenario> = {
  names: { command: ["tsfind", "t", "-type", "f"] },
  metadata: { command: ["tsfind", "t", "-readable", "!", "-empty", "-printf", "%p %y %Y %s %l %u %g\\n"] },
  following: { command: ["tsfind", "-L", "t", "-xdev", "-type", "f"] },
  walk: { command: ["walk", "-esUp", "t"] },
  fprint: { command: ["tsfind", "t", "-fprint", "list"], outcome: "sort list" },
  delete: {
    command: ["tsfind", "t", "-type", "f", "!", "-newer", "stamp", "-delete"],
    outcome: "find t | sort",
  },
  execdir: {
    command: [
      "tsfind",
      "t/é",
      "t/repo",
      "-name",
      "keep",
      "-execdir",
      "cat",
      "{}",
      "+",
      "-exec",
      "echo",
      "{}",
      ";",
    ],
  },
  ignoring: { command: ["tsfind", "t", "-gitignore", "-type", "f"] },
  tsfd: { command: ["tsfd", "keep", "t", "-x", "echo"] },
  tscp: {
    command: ["tscp", "t/é", "t/repo", "copy/"],
    outcome: "find copy -printf '%p %y %m %l\\n' -type f -exec cat {} + | sort",
  },
};

export interface Attempt {
  tree: Tree;
  result: FaultyResult;
  /** The output, sorted, and the outcome. */
  work: string[];
}

export async function attempt({ command, outcome }: Scenario, fault: Fault, shared?: Tree): Promise<Attempt> {
  const tree = (outcome === undefined && shared) || (await makeTree({ ...sampleTree(), copy: {} }));
  const result = await runWith(tree, fault, command);
  const done = outcome === undefined ? [] : (await tree.shell(outcome)).lines;
  return { tree, result, work: [...[...result.lines].sort(), ...done] };
}

export function expectSameWork({ result, work }: Attempt, clean: Attempt) {
  const { status, signal, stderr } = result;
  expect
    .soft({ status, signal, stderr, work }, result.command)
    .toEqual({ status: 0, signal: null, stderr: "", work: clean.work });
}

/** Either all the work is done, or there is a plain message and status 1. Nothing that was to stay is gone. */
export function expectSound(faulty: Attempt, clean: Attempt) {
  const { tree, result } = faulty;
  if (result.status === 0) expectSameWork(faulty, clean);
  else {
    expect
      .soft([result.signal ?? result.status, result.stderr], result.command)
      .toEqual([1, expect.stringMatching(PLAIN_MESSAGES)]);
  }
  const kept = ["outside/bait", "t/é/keep", "t/repo/sub/keep"].map((path) => tree.read(path));
  expect(kept, result.command).toEqual(["old and unwanted", "new and wanted", ""]);
}
