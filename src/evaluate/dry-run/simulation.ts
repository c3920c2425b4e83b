// -dry-run: the real search, on an overlay of the file system, with its actions written as a shell script.
// A command's exit status cannot be simulated. Actions that depend on it are chained with `&&`, or refused.
import { printfCommand, shellCommand, shellWord } from "../../exec/dry-run.ts";
import type { Writer } from "../../output/writer.ts";
import type { DryRun, Predicate, Remove } from "../../primaries/context.ts";
import type { Host } from "../../primaries/host.ts";
import { mayFail, needOf, primaryOf } from "../../primaries/registry.ts";
import { type Expression, type PrimaryNode, remainderFrom } from "../../query/expression.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { asSystemError } from "../../system/errors.ts";
import type { Outcome, Words } from "../../system/processes.ts";
import { quote } from "../../system/quote.ts";
import { WORKING_DIRECTORY } from "../../system/system.ts";
import { Entry } from "../../traversal/entry.ts";
import { compileExpression } from "../compile.ts";
import { Overlay } from "./overlay.ts";
import { CapturingWriter, Script, type Step } from "./script.ts";

function refuse(node: PrimaryNode, entry: Entry, reason: string): never {
  throw new UsageError(
    `a dry run cannot foresee ${node.origin ?? node.name} on ${quote(entry.path)}: ${reason}`,
    node.position,
  );
}

function ignoringSystemErrors(action: () => void): void {
  try {
    action();
  } catch (error) {
    asSystemError(error);
  }
}

/** The step that must succeed for an action to be reached. */
interface Guard {
  readonly step: Step;
  /** The actions that still run if that step, or one that it is chained to, fails. */
  readonly onFailure: readonly PrimaryNode[];
}

export class Simulation implements DryRun {
  /** The search runs on this in place of the real host. */
  readonly host: Host;
  private readonly real: Host;
  private readonly directory: Bytes | undefined;
  private readonly overlay: Overlay;
  private readonly script: Script;
  /** For the current entry: the actions that are reached only if an earlier step succeeds. */
  private readonly guards = new Map<PrimaryNode, Guard>();
  private guardedPath: Bytes | undefined = undefined;
  private readonly toEmpty = new Set<Bytes>();
  /** The running action is assumed to succeed, which only the real run can confirm. */
  private isAssumed = false;

  constructor(real: Host, directory: Bytes | undefined) {
    this.real = real;
    this.directory = directory;
    this.overlay = new Overlay(real.system);
    this.script = new Script(real.stdout);
    this.host = { ...real, system: this.overlay.system, stdout: this.script.stdout };
  }

  watch(expression: Expression, predicates: Map<PrimaryNode, Predicate>): void {
    const plain = new Map(predicates);
    const primaries = [...plain.keys()].map(primaryOf);
    this.script.quotesOutput =
      !this.real.stdout.isTerminal &&
      primaries.some(({ effect, writesFile }) => effect === "tree" || writesFile);
    for (const [node, predicate] of plain) {
      if (primaryOf(node).kind === "action") {
        const reaches = this.compileLookAhead(remainderFrom(node, expression), node, plain);
        predicates.set(node, (entry) => this.act(node, predicate, entry, reaches));
      } else if (needOf(node) === "stat" || mayFail(node)) {
        predicates.set(node, (entry) => this.test(node, predicate, entry));
      }
    }
  }

  readonly remove: Remove = (at, localPath, isDirectory, path) => {
    if (!this.overlay.remove(at, localPath, isDirectory)) this.isAssumed = true;
    this.script.add(shellCommand([isDirectory ? "rmdir" : "rm", "--", path] as Bytes[]));
  };

  abbreviate(words: Words, steps: () => boolean): boolean {
    return this.script.abbreviate(shellCommand(words), steps);
  }

  run(words: Words, directory?: Bytes): Outcome {
    this.isAssumed = true;
    this.script.stdout.flush();
    this.script.add(shellCommand(words, directory));
    return { kind: "exited", status: 0 };
  }

  runInTurn(commands: readonly Words[]): void {
    this.isAssumed = true;
    this.script.add(commands.map((words) => shellCommand(words)).join(" && ") as Bytes);
  }

  printing(path: Bytes, compile: (out: Writer) => Predicate): Predicate {
    if (path === "/dev/stdout") return compile(this.host.stdout);
    const append = (data: Bytes): void =>
      this.script.add(`${printfCommand(data)} >> ${shellWord(path)}` as Bytes);
    const writer = path === "/dev/stderr" ? this.host.stderr : new CapturingWriter(false, append);
    if (writer !== this.host.stderr) this.toEmpty.add(path);
    const print = compile(writer);
    return (entry) => {
      const answer = print(entry);
      writer.flush();
      return answer;
    };
  }

  empty(path: Bytes): void {
    if (!this.toEmpty.delete(path)) return;
    this.script.add(`printf '' > ${shellWord(path)}` as Bytes);
    ignoringSystemErrors(() =>
      this.overlay.markEmptied(this.real.system.stat(WORKING_DIRECTORY, path, true)),
    );
  }

  finish(): void {
    this.script.writeTo(this.real.stdout, this.directory);
  }

  /** A command is assumed to change nothing but its own entry, and at worst to remove it. */
  private test(node: PrimaryNode, predicate: Predicate, entry: Entry): boolean {
    const answer = predicate(entry);
    if (!this.overlay.hasPossibleRemovals || entry.isUnknown) return answer;
    const twin = new Entry(entry.directory, entry.follows ? "always" : "never", () => {});
    twin.moveToPath(entry.directory, entry.localPath, entry.type);
    const isSame = this.overlay.assumingRemoved(() => {
      if (twin.stat()?.type !== entry.type) return false;
      // The real walk stats a directory before its contents change, so reuse that result.
      if (entry.afterContents) twin.adoptStat(entry.stat());
      return predicate(twin) === answer && !twin.isUnknown;
    });
    return isSame
      ? answer
      : refuse(node, entry, "its answer depends on what an earlier command would have done");
  }

  private act(node: PrimaryNode, predicate: Predicate, entry: Entry, reaches: LookAhead): boolean {
    const { effect, always, isBatch } = primaryOf(node);
    if (entry.path !== this.guardedPath) this.guards.clear();
    this.guardedPath = entry.path;
    const guard = this.guards.get(node);
    const collects = isBatch?.(node.operand) === true;
    const dependsOnCommand = "it is reached only if the command before it succeeds";
    this.guards.delete(node);
    if (guard && (collects || effect === "prune" || effect === "quit")) refuse(node, entry, dependsOnCommand);
    const stepBefore = this.script.last;
    this.isAssumed = false;
    const answer = this.script.under(guard?.step, () => predicate(entry));
    // An action such as -count prints only at the end, so it cannot be chained to this command.
    if (guard && effect === "output" && this.script.last === stepBefore)
      refuse(node, entry, dependsOnCommand);
    if (!this.isAssumed && !collects) return answer;
    ignoringSystemErrors(() =>
      this.overlay.markPossiblyRemoved(entry.directory.descriptor(), entry.localPath),
    );
    if (always || collects) return answer;
    const [onSuccess, onFailure] = [reaches(entry, true), reaches(entry, false)];
    const other = onFailure.find((action) => !onSuccess.includes(action));
    if (other) refuse(node, entry, `whether it succeeds decides whether ${other.origin ?? other.name} runs`);
    const whenSkipped = guard?.onFailure ?? [];
    for (const action of onSuccess.filter((each) => !onFailure.includes(each))) {
      // In `( ! A -o B ) C`, C runs if A fails or if B succeeds, which no chain of `&&` can say.
      if (whenSkipped.includes(action))
        refuse(action, entry, "it is reached if one command fails or if another succeeds");
      this.guards.set(action, { step: this.script.last as Step, onFailure: [...whenSkipped, ...onFailure] });
    }
    return answer;
  }

  private compileLookAhead(
    rest: Expression,
    first: PrimaryNode,
    tests: Map<PrimaryNode, Predicate>,
  ): LookAhead {
    let reached: PrimaryNode[] = [];
    let assumed = true;
    let evaluate: Predicate | undefined;
    return (entry, answer) => {
      evaluate ??= compileExpression(rest, (node) => {
        if (node === first) return () => assumed;
        return primaryOf(node).kind === "action"
          ? () => reached.push(node) > 0
          : (tests.get(node) as Predicate);
      });
      [reached, assumed] = [[], answer];
      evaluate(entry);
      return reached;
    };
  }
}

/** The later actions that the entry reaches, if one action returns this value and all after it succeed. */
type LookAhead = (entry: Entry, answer: boolean) => PrimaryNode[];
