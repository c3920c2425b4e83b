import { asSystemError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import type { Entry } from "../traversal/entry.ts";
import type { Context } from "./context.ts";
import { pretendToDelete } from "./dry-delete.ts";
import { defineAction, type Primary } from "./primary.ts";

function remove(entry: Entry, context: Context): void {
  const { host, settings } = context;
  const isFolder = entry.type === FileType.Directory;
  if (settings.dryRun) pretendToDelete(entry, context);
  else host.system.remove(entry.directory.descriptor(), entry.localPath, isFolder ? "directory" : "other");
}

function deleteEntry(entry: Entry, context: Context): boolean {
  // The working folder cannot be removed by that name, and `tsfind . -delete` means its contents.
  if (entry.depth === 0 && entry.localPath === ".") return true;
  const refuse = (reason: string, code: string | undefined): boolean => {
    const isGone = code === "ENOENT" && context.settings.ignoresVanished === true;
    if (!isGone) context.fail(`cannot delete ${quote(entry.path)}: ${reason}`);
    return isGone;
  };
  // A test that fails is false, so `! -newer x -delete` would reach files that it was meant to keep.
  if (entry.inDoubt) return refuse("it could not be examined", entry.tryStat()?.code);
  try {
    remove(entry, context);
    return true;
  } catch (error) {
    const { message, code } = asSystemError(error);
    return refuse(message, code);
  }
}

export const deleteActions: readonly Primary[] = [
  defineAction({
    names: ["-delete", "-rm"],
    dialect: "gnu",
    summary: "Remove the file or empty folder. It implies -depth.",
    needs: "type",
    effect: "tree",
    parse({ settings }) {
      settings.order = "post";
    },
    compile: (_, context) => (entry) => deleteEntry(entry, context),
  }),
];
