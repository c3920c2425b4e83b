// A dry run of a scaffold, which finds every error in its templates and names before anything is written.
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { pathBelow } from "../system/paths.ts";
import { quote } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import { type BranchScope, rootScope } from "../template/file-names.ts";
import type { Values } from "../template/lookup.ts";
import { givenName, type Root } from "./copy-operands.ts";
import type { Run } from "./copy-run.ts";
import {
  type Naming,
  namingOf,
  type Output,
  Scaffold,
  TooManyBranches,
  templateFailure,
} from "./scaffold.ts";
import type { Selection, Source } from "./source-steps.ts";

interface Placement {
  readonly path: Bytes;
  readonly scope: BranchScope;
}

interface Claim {
  readonly source: Bytes;
  /** A "plain" directory has no placeholder in its name, and merges with others as in any copy. */
  readonly kind: "file" | "named directory" | "plain directory";
}

export class ScaffoldCheck {
  isValid = true;
  files = 0;
  bytes = 0;
  readonly #run: Run;
  readonly #data: Values;
  readonly #scaffold: Scaffold;
  readonly #claims = new Map<Bytes, Claim>();

  constructor(run: Run, data: Values) {
    this.#run = run;
    this.#data = data;
    this.#scaffold = new Scaffold(run);
  }

  async check(root: Root, selection: Selection): Promise<void> {
    const stack: Placement[][] = [[{ path: NO_BYTES, scope: rootScope(this.#data) }]];
    for (let step = selection.next(); step; step = selection.next()) {
      if (this.#run.pauseIsDue) await this.#run.pause();
      const given = stack.length === 1 ? givenName(root) : undefined;
      const around = stack.at(-1) as Placement[];
      if (step.kind === "enter") {
        const naming = { name: given ?? step.directory.name, isGiven: given !== undefined };
        stack.push(await this.#checkEntry(step.directory.path(), naming, around, undefined));
      } else if (step.kind === "file") {
        await this.#checkEntry(step.source.path, namingOf(step.source, given), around, step.source);
      } else if (step.kind === "leave") {
        stack.pop();
      } else if (step.kind === "failure") {
        this.isValid = false;
        this.#run.fail(step.failure);
      }
    }
  }

  /** Reports only an entry's first error: its other branches would most likely repeat it. */
  async #checkEntry(
    source: Bytes,
    naming: Naming,
    around: Placement[],
    file: Source | undefined,
  ): Promise<Placement[]> {
    const isNamed = !naming.isGiven && naming.name.includes("{{");
    const kind = file ? "file" : isNamed ? "named directory" : "plain directory";
    const placements: Placement[] = [];
    try {
      for (const outer of around) {
        for (const output of this.#scaffold.outputs(naming, outer.scope)) {
          if (this.#run.pauseIsDue) await this.#run.pause();
          let path = outer.path;
          for (const name of output.via)
            path = this.#claim(pathBelow(path, name), { source, kind: "plain directory" });
          path = this.#claim(pathBelow(path, output.name), { source, kind });
          if (file) await this.#count(file, output);
          else placements.push({ path: path === "." ? NO_BYTES : path, scope: output.scope });
        }
      }
    } catch (error) {
      if (error instanceof TooManyBranches) throw new InputError(`${quote(source)}: ${error.message}`);
      this.isValid = false;
      this.#run.fail(templateFailure(source, error));
    }
    return placements;
  }

  #claim(path: Bytes, claim: Claim): Bytes {
    const earlier = this.#claims.get(path);
    const kinds = [claim.kind, earlier?.kind];
    if (earlier && (kinds.includes("file") || !kinds.includes("plain directory"))) {
      const other = earlier.source === claim.source ? "twice" : `and so does ${quote(earlier.source)}`;
      throw new InputError(`names collide: it gives ${quote(path)} ${other}`);
    }
    if (!earlier || claim.kind === "named directory") this.#claims.set(path, claim);
    return path;
  }

  async #count(file: Source, output: Output): Promise<void> {
    this.files++;
    if (output.isTemplate) this.bytes += (await this.#scaffold.fill(file, output)).length;
    else if (file.type === FileType.File) this.bytes += Number(file.stat().size);
  }
}
