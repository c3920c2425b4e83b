import type { Bytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context, Predicate, Remove } from "./context.ts";
import { defineAction, type Primary } from "./primary.ts";

const loadTreeRemover = (): typeof import("./trees/remove-tree.ts") => require("./trees/remove-tree.ts");

/** For only a few directories, starting a thread to remove them costs more than it saves. */
const DIRECTORIES_BEFORE_THREAD = 64;
const MAX_PENDING_REMOVALS = 24;

/** Lazy removal keeps a directory open, which takes a descriptor and would make a command's `umount` fail. */
function canRemoveLazily({ host, settings }: Context): boolean {
  if (settings.runsCommands || settings.threads === 1) return false;
  return host.system.spareDescriptors() > 2 * (settings.maxOpen + MAX_PENDING_REMOVALS);
}

export function compileRemove(context: Context): Remove {
  const { dryRun, host } = context;
  if (dryRun) return dryRun.remove;
  const { system } = host;
  const removeLazily = canRemoveLazily(context) ? system.removeDirectoryLazily : undefined;
  let directories = 0;
  return (at, localPath, isDirectory) => {
    if (!isDirectory) system.remove(at, localPath, "other");
    else if (removeLazily && ++directories > DIRECTORIES_BEFORE_THREAD)
      removeLazily(at, localPath, MAX_PENDING_REMOVALS);
    else system.remove(at, localPath, "directory");
  };
}

export function removeEntry(entry: Entry, remove: Remove): void {
  remove(entry.directory.descriptor(), entry.localPath, entry.type === FileType.Directory, entry.path);
}

function deleteEntry(entry: Entry, remove: Remove, context: Context): boolean {
  // The working directory cannot be removed by that name, and `tsfind . -delete` means its contents.
  if (entry.depth === 0 && entry.localPath === ".") return true;
  try {
    removeEntry(entry, remove);
    return true;
  } catch (error) {
    const { message, code } = asSystemError(error);
    if (code === "ENOENT" && context.settings.ignoresVanished) return true;
    context.fail(`cannot delete ${quote(entry.path)}: ${message}`);
    return false;
  }
}

function compileRemoveTree(context: Context): Predicate {
  const { dryRun } = context;
  const remove = compileRemove(context);
  const remover = new (loadTreeRemover().TreeRemover)(context);
  return (entry) => {
    const removeTree = (): boolean => remover.removeTree(entry, remove);
    if (dryRun === undefined || entry.type !== FileType.Directory) return removeTree();
    return dryRun.abbreviate(["rm", "-r", "--", entry.path] as Bytes[], removeTree);
  };
}

export const deleteActions: readonly Primary[] = [
  defineAction({
    names: ["-delete", "-rm"],
    dialect: "gnu",
    summary: "Remove the file or empty folder. It implies -depth.",
    needs: "type",
    effect: "tree",
    verb: "delete",
    deletes: true,
    parse({ settings }) {
      settings.order = "post";
    },
    compile(_, context) {
      const remove = compileRemove(context);
      return (entry) => deleteEntry(entry, remove, context);
    },
  }),
  defineAction({
    names: ["-rmtree"],
    dialect: "tsfind",
    summary: "Remove it with all below it, and do not enter it. No link is followed and no mount crossed.",
    needs: "type",
    effect: "tree",
    verb: "delete",
    deletes: true,
    prunes: true,
    parse({ settings }) {
      settings.removesTrees = true;
    },
    compile: (_, context) => compileRemoveTree(context),
    refusal: (entry, context) => new (loadTreeRemover().TreeRemover)(context).refusalOf(entry),
  }),
];
