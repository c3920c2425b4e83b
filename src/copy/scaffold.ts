// Applies template data to an entry: gives the names of its copies, and the contents of a filled file.

import type { Bytes } from "../system/bytes.ts";
import { readAt } from "../system/descriptor-io.ts";
import { InputError } from "../system/errors.ts";
import { withSlashes } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import { decodeLossless, encodeLossless, readTemplateText, type SavedText } from "../template/encoding.ts";
import { type BranchScope, NameTemplate } from "../template/file-names.ts";
import { HandlebarsTemplate } from "../template/handlebars.ts";
import type { Run } from "./copy-run.ts";
import { CopyFailure, failureAt } from "./failures.ts";
import { withSource } from "./open-files.ts";
import type { Source } from "./source-steps.ts";

const MAX_BRANCHES = 100_000;
const MAX_TEMPLATE_SIZE = 16 * 1024 * 1024;
const MAX_NAME_LENGTH = 255;
const ENDING = /(?<=[^/])\.tpl$/;
const MARKUP = /\.(?:html?|xhtml|xml|svg)$/i;

/** One copy of an entry. */
export interface Output {
  /** A value with slashes in it puts the copy in directories of its own. */
  readonly via: readonly Bytes[];
  readonly name: Bytes;
  readonly scope: BranchScope;
  readonly isTemplate: boolean;
}

export interface Naming {
  /** Its own name, or the one that the user gave its copy. */
  readonly name: Bytes;
  readonly isGiven: boolean;
  /** For a regular file, its name at the source. */
  readonly fileName?: Bytes | undefined;
}

export function namingOf(source: Source, given: Bytes | undefined): Naming {
  const fileName = source.type === FileType.File ? source.name : undefined;
  return { name: given ?? source.name, isGiven: given !== undefined, fileName };
}

export function isBranch({ index }: BranchScope): boolean {
  return Object.keys(index).length > 0;
}

/** Turns a template's error into a CopyFailure that names its file. */
export function templateFailure(path: Bytes, error: unknown): CopyFailure {
  return error instanceof InputError
    ? new CopyFailure(path, "EINVAL", "fill", error.message)
    : failureAt(path, error);
}

export class TooManyBranches extends InputError {}

/** Make a new one for each pass over the sources, because it counts branches. */
export class Scaffold {
  readonly #run: Run;
  #branches = 0;
  /** The last name and file parsed. One of each is enough, because an entry's branches are filled in a row. */
  #name: { readonly text: Bytes; readonly template: NameTemplate } | undefined;
  #file:
    | { readonly path: Bytes; readonly saved: SavedText; readonly template: HandlebarsTemplate }
    | undefined;

  constructor(run: Run) {
    this.#run = run;
  }

  *outputs({ name, isGiven, fileName }: Naming, scope: BranchScope): Generator<Output> {
    if (isGiven) {
      yield { via: [], name, scope, isTemplate: ENDING.test(fileName ?? "") };
    } else if (!name.includes("{{")) {
      yield output(name, scope, fileName !== undefined);
    } else {
      try {
        if (this.#name?.text !== name) {
          this.#name = { text: name, template: new NameTemplate(decodeLossless(name), scope.data) };
        }
        for (const branch of this.#name.template.branches(scope)) {
          if (branch?.scope !== scope && ++this.#branches > MAX_BRANCHES) {
            throw new TooManyBranches(
              `the data makes more than ${MAX_BRANCHES.toLocaleString("en")} branches`,
            );
          }
          if (branch) yield output(encodeLossless(branch.name), branch.scope, fileName !== undefined);
        }
      } catch (error) {
        if (error instanceof InputError) error.message = `in its name: ${error.message}`;
        throw error;
      }
    }
  }

  async fill(source: Source, { name, scope }: Output): Promise<Buffer> {
    const { path } = source;
    if (this.#file?.path !== path) {
      const raw = await withSource(this.#run, source, ({ file, stat }) => {
        if (stat.size > MAX_TEMPLATE_SIZE)
          throw new InputError(`a template may have ${MAX_TEMPLATE_SIZE} bytes at most`);
        return readAt(file, Buffer.allocUnsafe(Number(stat.size)), 0);
      });
      const saved = readTemplateText(raw);
      this.#file = { path, saved, template: new HandlebarsTemplate(saved.text) };
    }
    return this.#file.saved.encode(this.#file.template.render(scope, MARKUP.test(name) ? "markup" : "none"));
  }
}

function output(filled: Bytes, scope: BranchScope, isFile: boolean): Output {
  const isTemplate = isFile && ENDING.test(filled);
  const path = (isTemplate ? filled.replace(ENDING, "") : filled) as Bytes;
  const via = withSlashes(path).split("/") as Bytes[];
  const refuse = (problem: string): never => {
    throw new InputError(`${quote(path)} ${problem}`);
  };
  // A backslash is a path separator on Windows.
  if (/^\/|(?:^|[/\\])\.\.(?:$|[/\\])/.test(path)) refuse("would lead out of its folder");
  if (via.some((name) => name === "" || name === "." || name.includes("\0")))
    refuse("is not a name that a file can have");
  if (via.some((name) => name.length > MAX_NAME_LENGTH)) refuse(`is longer than ${MAX_NAME_LENGTH} bytes`);
  const name = via.pop() as Bytes;
  return { via, name, scope, isTemplate };
}
