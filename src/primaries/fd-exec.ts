// Commands as tsfd runs them: side by side or in batches, with fd's placeholders.

import { Batch } from "../exec/batch.ts";
import { describeOutcome, succeeded } from "../exec/command.ts";
import { type ParallelOptions, ParallelRunner, runWithInput } from "../exec/parallel.ts";
import { removesTree } from "../exec/programs.ts";
import { compilePlaceholders, separatedBy, type Template } from "../output/path-template.ts";
import { type Bytes, NO_BYTES } from "../system/bytes.ts";
import { readAll } from "../system/descriptor-io.ts";
import { InputError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import type { Words } from "../system/processes.ts";
import { addingInOrder } from "./batch-order.ts";
import type { Context, Predicate } from "./context.ts";
import { LARGEST_COUNT, type Operands, takeSettings } from "./operands.ts";
import { defineAction, type Primary } from "./primary.ts";

const LARGEST_INPUT = 1024 * 1024 * 1024;
const POSITIVE = {
  test: (value: string): boolean => /^0*[1-9]\d*$/.test(value) && Number(value) <= LARGEST_COUNT,
};
const SHARED_FORMS = { stdin: /^copy$/, separator: /^/ } as const;

interface Run {
  readonly settings: Partial<Record<"jobs" | "size" | "end" | keyof typeof SHARED_FORMS, Bytes>>;
  readonly commands: readonly Words[];
}

function hasPlaceholder(word: Bytes): boolean {
  return compilePlaceholders(word, "command").hasPlaceholder;
}

/** A `--` keeps a program's name from being read as a setting. Without a placeholder, the path goes last. */
function takeCommand(args: Operands): Words {
  args.settings.runsCommands = true;
  if (args.peek() === "--") args.take("--");
  const words: Bytes[] = [];
  const next = (): Bytes => args.take("a command that ends in ';'");
  for (let word = next(); word !== ";"; word = next()) {
    if (words.length === 0 && word === "") throw new InputError("the program's name is empty");
    words.push(word);
  }
  if (words.length === 0) throw new InputError("the command is empty");
  if (removesTree(words)) args.settings.removesTrees = true;
  return words.some(hasPlaceholder) ? words : [...words, "{}" as Bytes];
}

function takeParallel(args: Operands): Run {
  const settings = takeSettings(args, { jobs: POSITIVE, end: /^nul$/, ...SHARED_FORMS });
  const commands = [takeCommand(args)];
  while (args.peek() === "-then") {
    args.take("-then");
    commands.push(takeCommand(args));
  }
  return { settings, commands };
}

function takeBatch(args: Operands): Run {
  const settings = takeSettings(args, { size: POSITIVE, ...SHARED_FORMS });
  const words = takeCommand(args);
  if (hasPlaceholder(words[0] as Bytes)) throw new InputError("a batch's program cannot be a placeholder");
  if (words.filter(hasPlaceholder).length > 1) {
    throw new InputError("a batch's command can have placeholders in only one argument");
  }
  return { settings, commands: [words] };
}

/** Standard input can be read only once, however many actions want it. */
let standardInput: Buffer | undefined;

function copyOfInput({ settings }: Run): Buffer | undefined {
  if (settings.stdin === undefined) return undefined;
  try {
    standardInput ??= readAll(0, LARGEST_INPUT);
    return standardInput;
  } catch (error) {
    throw new InputError(`cannot read standard input: ${fromNodeError(error, "read").message}`);
  }
}

function templatesOf({ settings, commands }: Run): Template[][] {
  const present = separatedBy(settings.separator);
  return commands.map((words) => words.map((word) => compilePlaceholders(word, "command", present)));
}

function fill(words: readonly Template[], path: Bytes): Words {
  return words.map((word) => word.fill(path));
}

function listenersOf(context: Context): Pick<ParallelOptions, "output" | "ended"> {
  return {
    output: (stream, data) => context.host[stream].writeBuffer(data),
    ended(words, outcome) {
      if (!succeeded(outcome)) context.fail(describeOutcome(words, outcome));
    },
  };
}

/** Prints a NUL once an entry's commands are over: after the last one, or the first that fails. */
function listenersWithNul(context: Context, commandCount: number): Pick<ParallelOptions, "output" | "ended"> {
  const { output, ended } = listenersOf(context);
  let done = 0;
  return {
    output,
    ended(words, outcome) {
      ended(words, outcome);
      done = succeeded(outcome) ? (done + 1) % commandCount : 0;
      if (done === 0) context.host.stdout.write("\0" as Bytes);
    },
  };
}

function compileParallel(run: Run, context: Context): Predicate {
  const { system } = context.host;
  const commands = templatesOf(run);
  const { dryRun } = context;
  if (dryRun) {
    return ({ path }) => {
      dryRun.runInTurn(commands.map((words) => fill(words, path)));
      return true;
    };
  }
  const jobs = Number(run.settings.jobs ?? system.processorCount());
  const runner = new ParallelRunner(system.processes, {
    jobs,
    input: copyOfInput(run),
    ...(run.settings.end === undefined ? listenersOf(context) : listenersWithNul(context, commands.length)),
  });
  context.onPause(() => runner.poll());
  context.onFinish(() => runner.finish());
  return ({ path }) => {
    context.flush();
    runner.submit(commands.map((words) => fill(words, path)));
    return true;
  };
}

function compileBatch(run: Run, context: Context): Predicate {
  const { processes } = context.host.system;
  const templates = templatesOf(run).flat();
  const place = templates.findIndex((template) => template.hasPlaceholder);
  const item = templates[place] as Template;
  const fixed = fill(templates, NO_BYTES);
  const input = copyOfInput(run);
  const { output, ended } = listenersOf(context);
  const batch = new Batch({
    before: fixed.slice(0, place),
    after: fixed.slice(place + 1),
    room: processes.argumentRoom(),
    maximum: run.settings.size === undefined ? undefined : Number(run.settings.size),
    run(words) {
      if (context.dryRun) return context.dryRun.run(words);
      context.flush();
      return input ? runWithInput(processes, words, input, output) : processes.run(words);
    },
    ended,
  });
  const add = addingInOrder(batch, fixed, context);
  context.onFinish(() => batch.flush());
  return ({ path }) => {
    add(path, item.fill(path));
    return true;
  };
}

const RUNS = {
  dialect: "tsfind",
  needs: "name",
  effect: "tree",
  always: true,
  commands: (run: Run) => run.commands,
} as const;

export const runActions: readonly Primary[] = [
  defineAction({
    ...RUNS,
    names: ["-run"],
    operand: "[jobs=N] [end=nul] [stdin=copy] [separator=TEXT] [--] COMMAND ; [-then COMMAND ;]...",
    summary: "Run the commands as tsfd -x does: several entries at once, each one's output kept whole.",
    isParallel: true,
    parse: takeParallel,
    compile: compileParallel,
  }),
  defineAction({
    ...RUNS,
    names: ["-run-batch"],
    operand: "[size=N] [stdin=copy] [separator=TEXT] [--] COMMAND ;",
    summary: "Run the command on many entries at a time, as tsfd -X does.",
    isBatch: () => true,
    parse: takeBatch,
    compile: compileBatch,
  }),
];
