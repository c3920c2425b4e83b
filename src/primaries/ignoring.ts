import { readNamedText } from "../ignore/disk.ts";
import { findNestedWorkTree } from "../ignore/nested-work-tree.ts";
import { Skipping } from "../ignore/skipping.ts";
import type { Tracking } from "../ignore/verdicts.ts";
import type { SkipSettings } from "../query/settings.ts";
import { toBytes } from "../system/bytes.ts";
import { asSystemError, InputError, isIoFailure } from "../system/errors.ts";
import { joinPath } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context } from "./context.ts";
import type { Operands } from "./operands.ts";
import { takeKeywords } from "./operands.ts";
import { defineOption, defineTest, type Primary } from "./primary.ts";

const SKIP_KINDS = {
  hidden: { hidden: true },
  "git-rules": { git: "rules" },
  "outside-repositories": { outsideRepositories: true },
  "ignore-files": { dotIgnore: true },
  "fd-global": { fdGlobal: true },
  "no-parents": { skipParents: true },
} as const satisfies Record<string, Partial<SkipSettings>>;

export type SkipKind = keyof typeof SKIP_KINDS;

/** An unknown answer is a failure, except that tsfd only warns of it when it changes nothing. */
export function skippingFor(settings: SkipSettings, context: Context): Skipping {
  const { system, environment, warn } = context.host;
  const isStrict = settings.git === "exact" || context.changesTree;
  return new Skipping(settings, {
    files: system,
    variables: (name) => (environment[name] === undefined ? undefined : toBytes(environment[name])),
    followsLinks: context.settings.follow === "always",
    onError: (error) => (isStrict || isIoFailure(error) ? context.report(error) : warn(error.message)),
  });
}

/** Where it does hold one, the answer is unknown and not false, so that `! -ignored` cannot remove it either. */
function holdsNoWorkTree(entry: Entry, context: Context): boolean {
  if (entry.type !== FileType.Directory) return true;
  const found = entry.attempt((at, path) => findNestedWorkTree(context.host.system, at, path));
  if (found !== undefined) {
    const data = quote(joinPath(entry.path, found));
    context.fail(
      `${quote(entry.path)} is ignored, but removing it would take the repository ${data} with it`,
    );
    entry.isUnknown = true;
  }
  return !entry.isUnknown;
}

function changeSkip({ settings }: Operands, change: (skip: SkipSettings) => Partial<SkipSettings>): void {
  const skip = settings.skip ?? { git: "off" };
  settings.skip = { ...skip, ...change(skip) };
}

function gitOf(context: Context): Skipping {
  return context.shared(gitOf, () => skippingFor({ git: "exact" }, context));
}

/** To `! -tracked` these look like untracked files, but deleting one would lose more than that. */
const NOT_TO_DELETE: Partial<Record<Tracking, string>> = {
  "holds tracked": "it holds tracked files",
  repository: "it is a repository",
  outside: "it is in no git work tree",
};

function whyNotToDelete(entry: Entry, context: Context): string | undefined {
  const tracking = gitOf(context).trackingOf(entry);
  if (tracking !== "untracked") return tracking && NOT_TO_DELETE[tracking];
  if (entry.type !== FileType.Directory || !context.settings.removesTrees) return undefined;
  // This index knows nothing of a repository further down, which has tracked files of its own.
  const found = entry.attempt((at, path) => findNestedWorkTree(context.host.system, at, path));
  return found && `it holds the repository ${quote(joinPath(entry.path, found))}`;
}

export const ignorePrimaries: readonly Primary[] = [
  defineOption({
    names: ["-gitignore"],
    dialect: "tsfind",
    summary: "Skip what git ignores, .git and .jj.",
    parse: (args) => changeSkip(args, () => ({ git: "exact" })),
  }),
  defineTest({
    names: ["-ignored"],
    dialect: "tsfind",
    summary: "Git ignores it.",
    needs: "name",
    mayFail: true,
    compile(_, context) {
      const skipping = skippingFor({ git: "exact" }, context);
      if (!context.settings.removesTrees) return (entry) => skipping.isIgnored(entry);
      return (entry) => skipping.isIgnored(entry) && holdsNoWorkTree(entry, context);
    },
  }),
  defineTest({
    names: ["-tracked"],
    dialect: "tsfind",
    summary: "Git's index holds it: git ls-files lists it.",
    needs: "name",
    mayFail: true,
    compile(_, context) {
      const git = gitOf(context);
      return (entry) => git.trackingOf(entry) === "tracked";
    },
    explain: (entry, context) => NOT_TO_DELETE[gitOf(context).trackingOf(entry) ?? "untracked"],
    forbidsDeleting: (context) => (entry) => whyNotToDelete(entry, context),
  }),
  defineOption({
    names: ["-skip"],
    operand: "KIND,...",
    completes: Object.keys(SKIP_KINDS),
    dialect: "tsfind",
    summary: `Skip entries as tsfd does. The kinds are ${Object.keys(SKIP_KINDS).join(", ")}.`,
    parse(args) {
      for (const kind of takeKeywords(args, Object.keys(SKIP_KINDS) as SkipKind[])) {
        changeSkip(args, () => SKIP_KINDS[kind]);
      }
    },
  }),
  defineOption({
    names: ["-skip-file"],
    operand: "FILE",
    dialect: "tsfind",
    summary: "Skip what the rules in FILE ignore. It has the syntax of a .gitignore.",
    parse(args) {
      const path = args.take("an ignore file");
      try {
        const file = { path, content: readNamedText(path) };
        changeSkip(args, ({ named = [] }) => ({ named: [...named, file] }));
      } catch (error) {
        throw new InputError(`cannot read the ignore file ${quote(path)}: ${asSystemError(error).message}`);
      }
    },
  }),
  defineOption({
    names: ["-skip-glob"],
    operand: "GLOB",
    dialect: "tsfind",
    summary: "Skip names that match GLOB or, if it has a slash, paths below the root that do.",
    parse: (args) =>
      changeSkip(args, ({ excludes = [] }) => ({ excludes: [...excludes, args.take("a glob")] })),
  }),
  defineOption({
    names: ["-skip-holding"],
    operand: "NAME",
    dialect: "tsfind",
    summary: "Skip the folders that hold an entry called NAME.",
    parse(args) {
      const name = args.take("a name");
      if (name === "") throw new InputError("an empty name is in no folder");
      changeSkip(args, ({ markers = [] }) => ({ markers: [...markers, name] }));
    },
  }),
];
