// Each option is planned alone, as a walk would plan it, so that the one that objects can be named.

import { descendAll, type Guard, type Inquiry } from "../evaluate/why/descent.ts";
import { guardOf, guardsFor } from "../evaluate/why/guards.ts";
import { Rehearsal } from "../evaluate/why/rehearsal.ts";
import { type Wording, wordingOf } from "../evaluate/why/wording.ts";
import type { Host } from "../primaries/host.ts";
import { primariesIn } from "../query/expression.ts";
import type { Settings } from "../query/query.ts";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import type { Entry } from "../traversal/entry.ts";
import { WalkError } from "../traversal/walk-error.ts";
import { EntryMaker } from "./entry.ts";
import { libraryHost } from "./host.ts";
import { planWalk, QuietSearch, type Runner, settingsFor } from "./plan.ts";
import { checkRoots } from "./roots.ts";
import { Selection } from "./selection.ts";
import { followsAt, statByPath, toNodeStats } from "./stats.ts";
import type { Explanation, Root, WalkOptions } from "./walk-api.ts";
import { checkOptions, forOption } from "./walk-options.ts";
import { parseTests, wordsOf } from "./where.ts";

/** In the order that a walk asks them. */
const SELECTING = [
  "hidden",
  "backups",
  "exclude",
  "prune",
  "strictUtf8",
  "types",
  "glob",
  "where",
  "regex",
  "filter",
] as const;

interface Check {
  readonly guards: readonly Guard[];
  /** Undefined if it accepts the entry. */
  objections(entry: Entry): string[] | undefined;
}

function libraryWording(): Wording {
  return {
    ...wordingOf("tsfind"),
    minDepth: "minDepth",
    maxDepth: "maxDepth",
    follow: "set follow",
    crossDevices: "drop sameFileSystem",
    gitignore: "gitignore",
  };
}

class Inquirer implements Runner {
  readonly host: Host = libraryHost();
  readonly wording = libraryWording();
  readonly settings: Settings;
  readonly errors: WalkError[] = [];
  private readonly options: WalkOptions;
  private readonly maker: EntryMaker;

  constructor(options: WalkOptions) {
    this.options = options;
    this.settings = settingsFor(options);
    this.maker = new EntryMaker({
      skip: () => false,
      skipSiblings: () => false,
      stat: ({ depth }, path) => {
        const { follow } = this.settings;
        try {
          return toNodeStats(statByPath(this.host.system, path, followsAt(depth, follow)));
        } catch (error) {
          return new WalkError(asSystemError(error), path, depth);
        }
      },
    });
  }

  report(error: WalkError): void {
    this.errors.push(error);
  }

  preview(cursor: Entry): ReturnType<Runner["preview"]> {
    return this.maker.make(cursor);
  }

  shielded<Result>(call: () => Result): Result {
    return call();
  }

  /** It holds the guard of `gitignore` too, since `where` can change the same settings. */
  checkWhere(): Check {
    const { host, settings, wording } = this;
    const expression = parseTests(wordsOf(this.options.where ?? []), host, settings);
    const search = new QuietSearch({ roots: [], settings, expression }, host, this);
    const rehearsal = new Rehearsal(expression, search);
    return {
      guards: guardsFor(primariesIn(expression), search, wording),
      objections: (entry) =>
        rehearsal.run(entry) ? undefined : rehearsal.describe(rehearsal.deciding(expression), wording),
    };
  }

  checkOption(name: keyof WalkOptions): Check {
    const alone: WalkOptions = { [name]: this.options[name], realpath: this.options.realpath };
    const plan = planWalk([], alone, this.host, this);
    const selection = new Selection(plan, alone, this.host.system, this.maker);
    const label = `the option '${name}'`;
    return {
      guards: plan.options.exclusion ? [guardOf(plan.options.exclusion, label)] : [],
      objections(cursor) {
        const entry = selection.make(cursor);
        return entry && selection.accepts(entry, cursor) ? undefined : [`${label} does not accept it`];
      },
    };
  }
}

/** Says why `walk(roots, options)` would or would not give `path`. It reads only the folders on the way. */
export function why(path: Root, roots: Root | Iterable<Root>, options: WalkOptions = {}): Explanation {
  const checked = checkOptions(options);
  const inquirer = new Inquirer(checked);
  const checks = SELECTING.flatMap((name) => {
    if (name === "where") return forOption(name, () => inquirer.checkWhere());
    return checked[name] === undefined ? [] : inquirer.checkOption(name);
  });
  const provisos = [
    ...(checked.limit === undefined ? [] : ["unless the option 'limit' ends the walk first"]),
    ...(checked.unique || inquirer.settings.unique
      ? ["unless another path to the same file comes first"]
      : []),
  ];
  const inquiry: Inquiry = {
    system: inquirer.host.system,
    settings: inquirer.settings,
    wording: inquirer.wording,
    guards: checks.flatMap(({ guards }) => guards),
    prunes: () => [],
    judge(entry) {
      for (const check of checks) {
        const reasons = check.objections(entry);
        if (reasons !== undefined) return { isSelected: false, reasons };
      }
      return { isSelected: true, reasons: provisos };
    },
  };
  const { isSelected, reasons } = descendAll(inquiry, checkRoots(roots), checkRoots([path])[0] as Bytes);
  return {
    isSelected,
    reasons: [...new Set([...reasons, ...inquirer.errors.map(({ message }) => message)])],
  };
}
