import { chmodSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { inject } from "vitest";
import type { TreeSpec } from "./entries.ts";
import { onLinux, onWindows, plainWords } from "./other-systems.ts";
import { decode, encode } from "./raw-text.ts";
import { type Argument, type RunOptions, start } from "./run.ts";
import { current } from "./running-test.ts";
import { isRoot, ORDINARY_USER, removeScratch } from "./stage.ts";
import { writeTree } from "./write-tree.ts";

/** A scratch folder, and the commands that run in it. */
export class Tree {
  /** Absolute, with no link in it, and with slashes on every system. */
  readonly root: string;
  /** The children's HOME: an empty folder outside the tree. */
  readonly home: string;
  readonly #options: RunOptions;

  constructor(root: string, home: string, options: RunOptions) {
    this.root = root;
    this.home = home;
    this.#options = options;
  }

  /** The same tree, with these options for every command. */
  with(options: RunOptions): Tree {
    const env = { ...this.#options.env, ...options.env };
    return new Tree(this.root, this.home, { ...this.#options, ...options, env });
  }

  path(...parts: string[]): string {
    return resolve(this.root, ...parts).replaceAll(sep, "/");
  }

  read(path: string): string {
    return decode(readFileSync(encode(this.path(path))));
  }

  /** Every path under the root, sorted, from a program other than the one under test. */
  async list(): Promise<string[]> {
    if (onWindows) {
      const paths = readdirSync(this.root, { recursive: true, encoding: "utf8" });
      return paths.map((path) => path.replaceAll(sep, "/")).sort();
    }
    const { stdout } = await start(["find", ".", "-mindepth", "1", "-print0"], { cwd: this.root }).result;
    const paths = stdout.split("\0").slice(0, -1);
    return paths.map((path) => path.slice("./".length)).sort();
  }

  /** Starts a program without waiting, for a test that signals it or watches its output. */
  start(program: Argument, args: Argument[] = [], options: RunOptions = {}) {
    const { cwd = ".", env, ...rest } = this.with(options).#options;
    return start([program, ...args], { ...rest, cwd: this.path(cwd), env: { HOME: this.home, ...env } });
  }

  run(program: Argument, args?: Argument[], options?: RunOptions) {
    return this.start(program, args, options).result;
  }

  /** Runs a bash script, with the commands on its PATH. */
  shell(script: string, options?: RunOptions) {
    const [program, ...args] = (onLinux ? undefined : plainWords(script)) ?? ["bash", "--norc", "-c", script];
    return this.run(program, args, options);
  }

  tsfind = (...args: Argument[]) => this.run("tsfind", args);
  walk = (...args: Argument[]) => this.run("walk", args);
  tsfd = (...args: Argument[]) => this.run("tsfd", args);
  tscp = (...args: Argument[]) => this.run("tscp", args);
}

/** `options` hold for every command. With `asUser`, that user also owns the tree. */
export async function makeTree(spec: TreeSpec = {}, options: RunOptions = {}): Promise<Tree> {
  const scratch = mkdtempSync(join(inject("stage"), "case-")).replaceAll(sep, "/");
  chmodSync(scratch, 0o755);
  // A tree made outside a test goes with the stage.
  current.test?.onTestFinished(() => removeScratch(scratch));
  const tree = new Tree(`${scratch}/tree`, `${scratch}/home`, options);
  const owner = options.asUser && isRoot ? ORDINARY_USER : {};
  await writeTree(tree.home, {}, owner);
  await writeTree(tree.root, spec, owner);
  return tree;
}
