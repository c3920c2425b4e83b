// Runs a command with inject.c preloaded.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { inject } from "vitest";
import { compiler } from "../../scripts/addon.mjs";
import { needs, type Result, type Tree } from "../support/index.ts";

export interface Fault {
  /** Kinds of call, as inject.c names them, joined by commas: "open,list,stat". */
  kind: string;
  /** An errno's name, "short", "untyped" (no d_type), or "race" with a `command`. */
  effect: string;
  /** The first call to be struck, from 1. */
  first?: number;
  /** The distance to each next one. With 0 there is no next. */
  step?: number;
  /** Shell commands for another process to run just before the call. */
  command?: string;
  /** The limit on descriptors once Node has started. */
  descriptors?: number;
}

export interface FaultyResult extends Result {
  /** The kind of each call that was made. */
  calls: string[];
  struck: number;
}

export const NO_FAULT: Fault = { kind: "none", effect: "none" };

function library(): string {
  const path = join(inject("stage"), "inject.so");
  if (existsSync(path)) return path;
  const [program, ...flags] = compiler;
  const draft = `${path}.${process.pid}`;
  const source = join(import.meta.dirname, "inject.c");
  execFileSync(program, [...flags, "-O1", "-fPIC", "-shared", "-o", draft, source, "-ldl"]);
  renameSync(draft, path);
  return path;
}

export async function runWith(tree: Tree, fault: Fault, [program, ...args]: string[]): Promise<FaultyResult> {
  needs("ldd", compiler[0].split("/").at(-1));
  const { kind, effect, first = 1, step = 0 } = fault;
  const log = join(tree.home, "calls");
  rmSync(log, { force: true });
  const env = {
    LD_PRELOAD: library(),
    FAULT: `${kind} ${constants.errno[effect] ?? effect} ${first} ${step}`,
    FAULT_LOG: log,
    FAULT_COMMAND: fault.command,
    FAULT_DESCRIPTORS: fault.descriptors?.toString(),
  };
  const result = await tree.run(program, args, { env, timeout: 60_000 });
  const [greeting, ...lines] = readFileSync(log, "utf8").split("\n").slice(0, -1);
  // Or a test that a fault does no harm would pass with no fault.
  if (greeting !== "awake") throw new Error(`inject.c did not see Node load the command: ${result.command}`);
  return {
    ...result,
    command: `${result.command} (with ${JSON.stringify(fault)})`,
    calls: lines.map((line) => line.replace("!", "")),
    struck: lines.filter((line) => line.endsWith("!")).length,
  };
}

/** A seeded choice of `rounds` of the numbers from 1 to `count`. */
export function callsToStrike(count: number, rounds: number, seed: number): number[] {
  const all = Array.from({ length: count }, (_, index) => index + 1);
  const length = Math.min(count, rounds);
  return fc.sample(fc.shuffledSubarray(all, { minLength: length, maxLength: length }), {
    seed,
    numRuns: 1,
  })[0];
}
