// The last steps from the traversal's entry to the caller's: those that need its final path or keep state.
import type { Plan } from "../evaluate/plan.ts";
import type { Predicate } from "../primaries/primary.ts";
import { type Bytes, isUtf8, sliceBytes } from "../system/bytes.ts";
import { SystemError } from "../system/errors.ts";
import { FileSet } from "../system/file-set.ts";
import type { Files } from "../system/system.ts";
import type { Entry } from "../traversal/entry.ts";
import { WalkError } from "../traversal/walk-error.ts";
import { CanonicalPaths } from "./canonical.ts";
import type { EntryMaker } from "./entry.ts";
import { verdictOf } from "./plan.ts";
import type { WalkEntry, WalkOptions } from "./walk-api.ts";
import { forOption } from "./walk-options.ts";

export class Selection {
  private readonly evaluate: Predicate;
  private readonly maker: EntryMaker;
  private readonly report: (error: WalkError) => void;
  private readonly visitsTwice: boolean;
  private readonly strictUtf8: boolean;
  private readonly canonical: CanonicalPaths | undefined;
  private readonly regex: RegExp | undefined;
  private readonly filter: WalkOptions["filter"];
  /** A folder may be given once before its contents, and once after. */
  private readonly seen: { readonly before: FileSet; readonly after: FileSet } | undefined;

  constructor(plan: Plan, options: WalkOptions, files: Files, maker: EntryMaker) {
    const { regex } = options;
    this.evaluate = plan.evaluate;
    this.maker = maker;
    this.report = plan.options.onError;
    this.visitsTwice = plan.options.order === "both";
    this.strictUtf8 = options.strictUtf8 === true;
    this.canonical = options.realpath ? new CanonicalPaths(files) : undefined;
    this.regex = typeof regex === "string" ? forOption("regex", () => new RegExp(regex)) : regex;
    this.filter = options.filter;
    this.seen = options.unique ? { before: new FileSet(), after: new FileSet() } : undefined;
  }

  /** Undefined if the plan does not select it, or it has no path to give. */
  make(cursor: Entry): WalkEntry | undefined {
    if (this.strictUtf8 && !this.isText(cursor, cursor.path)) return undefined;
    if (!this.evaluate(cursor)) return undefined;
    if (this.canonical === undefined) return this.maker.make(cursor);
    const path = this.canonical.of(cursor);
    if (path instanceof SystemError) return this.refuse(cursor, cursor.path, path);
    if (this.strictUtf8 && !this.isText(cursor, path)) return undefined;
    return this.maker.makeAt(cursor, path, sliceBytes(path, path.lastIndexOf("/") + 1) || path);
  }

  accepts(entry: WalkEntry, cursor: Entry): boolean {
    const { regex, filter, seen } = this;
    // Unlike `test`, `search` neither reads nor changes the lastIndex of a global regex.
    if (regex !== undefined && entry.path.search(regex) < 0) return false;
    if (filter !== undefined && !verdictOf("filter", filter(entry))) return false;
    const stat = seen && cursor.stat();
    return stat === undefined || (cursor.afterContents ? seen?.after : seen?.before)?.add(stat) === true;
  }

  private isText(cursor: Entry, path: Bytes): boolean {
    if (isUtf8(path)) return true;
    this.refuse(cursor, path, new SystemError("EILSEQ", "decode", "The name is not UTF-8"));
    return false;
  }

  private refuse(cursor: Entry, path: Bytes, cause: SystemError): undefined {
    const isSecondVisit = this.visitsTwice && cursor.afterContents;
    if (!isSecondVisit) this.report(new WalkError(cause, path, cursor.depth));
    return undefined;
  }
}
