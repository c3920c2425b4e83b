import { Batch } from "../exec/batch.ts";
import { compileTemplate, describeOutcome, promptFor, readYes, succeeded } from "../exec/command.ts";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import type { Outcome, Words } from "../system/processes.ts";
import { quote } from "../system/quote.ts";
import type { Entry } from "../traversal/entry.ts";
import { addingInOrder } from "./batch-order.ts";
import type { Context, Predicate } from "./context.ts";
import { borrowDirectory, holdDirectory, nameInDirectory, type Place } from "./exec-directory.ts";
import { type Command, refuseRelativePath, takeCommand } from "./exec-operands.ts";
import type { Operands } from "./operands.ts";
import { defineAction, type Primary } from "./primary.ts";

/** Larger batches save little time, and holding paths for longer makes V8 grow its heap. */
const MAX_BATCH_ROOM = 256 * 1024;

function run(context: Context, words: Words, place?: Place): Outcome {
  if (context.dryRun) return context.dryRun.run(words, place?.shown);
  context.flush();
  try {
    return context.host.system.processes.run(words, place?.directory);
  } catch (error) {
    return { kind: "failed", error: asSystemError(error) };
  }
}

/** Reports a command that was killed or could not start. The latter also makes the search fail. */
function report(context: Context, words: Words, outcome: Outcome, place?: Place): void {
  const message = describeOutcome(words, outcome);
  if (message !== undefined) context.host.warn(place ? `${message} (in ${quote(place.shown)})` : message);
  if (outcome.kind === "failed") context.fail();
}

function runOnce(context: Context, entry: Entry, words: Words, place?: Place): boolean {
  const outcome = run(context, words, place);
  report(context, words, outcome, place);
  // If the command could not start or was killed, its result is unknown rather than false.
  if (outcome.kind !== "exited") entry.isUnknown = true;
  return succeeded(outcome);
}

function newBatch(context: Context, before: Words, place: () => Place | undefined): Batch {
  return new Batch({
    before,
    room: Math.min(context.host.system.processes.argumentRoom(), MAX_BATCH_ROOM),
    run: (words) => run(context, words, place()),
    ended(words, outcome) {
      report(context, words, outcome, place());
      if (!succeeded(outcome)) context.fail();
    },
  });
}

function eachPath({ words }: Command, context: Context): Predicate {
  const fill = compileTemplate(words);
  return (entry) => runOnce(context, entry, fill(entry.path));
}

function eachName({ words }: Command, context: Context): Predicate {
  const fill = compileTemplate(words);
  return (entry) => {
    const place = borrowDirectory(context.host.system, entry);
    return place !== undefined && runOnce(context, entry, fill(nameInDirectory(entry)), place);
  };
}

function batchPaths({ words }: Command, context: Context): Predicate {
  const batch = newBatch(context, words, () => undefined);
  const add = addingInOrder(batch, words, context);
  context.onFinish(() => batch.flush());
  return (entry) => {
    add(entry.path, entry.path);
    return true;
  };
}

function batchNames({ words }: Command, context: Context): Predicate {
  let place: Place | undefined;
  const batch = newBatch(context, words, () => place);
  const add = addingInOrder(batch, words, context);
  const leaveDirectory = (): void => {
    batch.flush();
    place?.release?.();
    place = undefined;
  };
  context.onDirectoryChange(leaveDirectory);
  context.onFinish(leaveDirectory);
  return (entry) => {
    place ??= holdDirectory(context.host.system, entry);
    if (place !== undefined) add(entry.path, nameInDirectory(entry));
    return true;
  };
}

function confirms(context: Context, program: Bytes, entry: Entry): boolean {
  const { stderr, system } = context.host;
  context.flush();
  stderr.write(promptFor(program, entry.path, stderr.isTerminal));
  stderr.flush();
  let answer: boolean | undefined;
  try {
    answer = readYes(system.processes);
  } catch (error) {
    context.fail(`cannot read the answer: ${asSystemError(error).message}`);
  }
  if (answer === undefined) entry.isUnknown = true;
  return answer === true;
}

function askFirst({ words }: Command, context: Context, action: Predicate): Predicate {
  if (context.dryRun) return action;
  return (entry) => confirms(context, words[0] as Bytes, entry) && action(entry);
}

function takeAskedCommand(args: Operands): Command {
  args.settings.readsAnswers = true;
  return takeCommand(args, [";"]);
}

function commands({ words }: Command): Words[] {
  return [words];
}

function isBatch(command: Command): boolean {
  return command.end === "+";
}

export const execActions: readonly Primary[] = [
  defineAction({
    names: ["-exec"],
    operand: "COMMAND ; | COMMAND {} +",
    dialect: "posix",
    summary:
      "Run a command, with the path for each {} and each lone <>. With ; it is true if the command succeeds; with + one command takes many paths.",
    needs: "call",
    effect: "tree",
    commands,
    isBatch,
    parse: (args) => takeCommand(args, [";", "+"]),
    compile: (command, context) => (isBatch(command) ? batchPaths : eachPath)(command, context),
  }),
  defineAction({
    names: ["-ok"],
    operand: "COMMAND ;",
    dialect: "posix",
    summary: "Like -exec, but ask first. It is false unless the answer starts with y.",
    needs: "call",
    effect: "tree",
    commands,
    parse: takeAskedCommand,
    compile: (command, context) => askFirst(command, context, eachPath(command, context)),
  }),
  defineAction({
    names: ["-execdir"],
    operand: "COMMAND ; | COMMAND {} +",
    dialect: "gnu",
    summary: "Like -exec, but run in the folder that holds the file, with ./NAME for the path.",
    needs: "call",
    effect: "tree",
    commands,
    isBatch,
    parse(args) {
      refuseRelativePath(args);
      return takeCommand(args, [";", "+"]);
    },
    compile: (command, context) => (isBatch(command) ? batchNames : eachName)(command, context),
  }),
  defineAction({
    names: ["-okdir"],
    operand: "COMMAND ;",
    dialect: "gnu",
    summary: "Like -execdir, but ask first.",
    needs: "call",
    effect: "tree",
    commands,
    parse(args) {
      refuseRelativePath(args);
      return takeAskedCommand(args);
    },
    compile: (command, context) => askFirst(command, context, eachName(command, context)),
  }),
];
