import type { Format } from "../output/printf/parse.ts";
import type { Writer } from "../output/writer.ts";
import type { ColorChoice } from "../query/settings.ts";
import type { Bytes } from "../system/bytes.ts";
import { escapeControls } from "../system/quote.ts";
import { type Context, type Predicate, withEmitter } from "./context.ts";
import { type Operands, takeNonEmpty } from "./operands.ts";
import { type Dialect, defineAction, defineOption, type Need, type Primary } from "./primary.ts";
import {
  longListingOf,
  outputFilesOf,
  painterFor,
  securityContexts,
  startStatusLine,
  zoneOf,
} from "./print-context.ts";

const loadDiskUse = (): typeof import("./trees/disk-use.ts") => require("./trees/disk-use.ts");
const loadFormatter = (): typeof import("../output/printf/formatter.ts") =>
  require("../output/printf/formatter.ts");
const loadPrintfParse = (): typeof import("../output/printf/parse.ts") =>
  require("../output/printf/parse.ts");

const NEWLINE = 0x0a;

function printRaw(out: Writer, terminator: number): Predicate {
  const print: Predicate = (entry) => {
    out.writePath(entry.directory.prefix, entry.text, entry.start, entry.end);
    out.writeByte(terminator);
    return true;
  };
  const format = { terminator, slashAfterDirectory: false };
  return withEmitter(print, { format, take: (text, start, end) => out.writeRange(text, start, end) });
}

/** Each path is coloured or else, on a terminal, escaped. `quoted` overrides both. */
function printShown(out: Writer, context: Context, quoted = (path: Bytes): Bytes => path): Predicate {
  const painter = painterFor(out, context);
  return (entry) => {
    const path = quoted(entry.path);
    out.write(painter?.path(entry, path).text ?? (out.isTerminal ? escapeControls(path) : path));
    out.writeByte(NEWLINE);
    return true;
  };
}

function printLine(out: Writer, context: Context): Predicate {
  return out.isTerminal || painterFor(out, context) ? printShown(out, context) : printRaw(out, NEWLINE);
}

function printTerminated(out: Writer): Predicate {
  if (!out.isTerminal) return printRaw(out, 0);
  return (entry) => {
    out.write(escapeControls(entry.path));
    out.writeByte(0);
    return true;
  };
}

function printForXargs(out: Writer, context: Context): Predicate {
  return printShown(out, context, (path) => path.replace(/[ \t-\r"$'\\`]/g, "\\$&") as Bytes);
}

function printLong(out: Writer, context: Context): Predicate {
  const listing = longListingOf(context);
  const painter = painterFor(out, context);
  return (entry) => {
    const line = listing.line(entry, entry.path, painter);
    if (line !== undefined) out.write(line);
    return line !== undefined;
  };
}

function printFormatted(writer: Writer, context: Context, format: Format): Predicate {
  return loadFormatter().compileFormat(format, {
    writer,
    painter: painterFor(writer, context),
    zone: () => zoneOf(context),
    securityContexts: () => securityContexts(context),
    diskUse: (entry) => loadDiskUse().diskUseOf(context).bytesOf(entry),
  });
}

function takeFormat(args: Operands): Format {
  const format = loadPrintfParse().parseFormat(args.take("a format"));
  for (const warning of format.warnings) args.parseContext.warn(`warning: ${warning}`);
  return format;
}

interface Printer<Operand> {
  readonly name: string;
  readonly operand?: string;
  readonly dialect: Dialect;
  readonly summary: string;
  readonly needs: (operand: Operand) => Need;
  readonly always?: true;
  readonly sink?: "print";
  parse?(args: Operands): Operand;
  compile(out: Writer, context: Context, operand: Operand): Predicate;
}

function toStandardOutput<Operand>({ name, compile, ...printer }: Printer<Operand>): Primary {
  return defineAction<Operand>({
    ...printer,
    names: [name],
    effect: "output",
    compile: (operand, context) => compile(context.host.stdout, context, operand),
  });
}

/** Defines an action and its GNU variant that writes to a file, such as -print and -fprint. */
function withFileVariant<Operand>(printer: Printer<Operand>): Primary[] {
  const twin = defineAction<{ file: Bytes; rest: Operand }>({
    names: [`-f${printer.name.slice(1)}`],
    operand: printer.operand === undefined ? "FILE" : `FILE ${printer.operand}`,
    dialect: "gnu",
    summary: `Like ${printer.name}, but write to FILE.`,
    needs: ({ rest }) => printer.needs(rest),
    always: printer.always,
    writesFile: true,
    effect: "output",
    parse: (args) => ({ file: takeNonEmpty(args, "a file"), rest: printer.parse?.(args) as Operand }),
    compile({ file, rest }, context) {
      const { dryRun } = context;
      if (dryRun) return dryRun.printing(file, (out) => printer.compile(out, context, rest));
      return printer.compile(outputFilesOf(context).open(file), context, rest);
    },
    begin: ({ file }, context) => (context.dryRun ?? outputFilesOf(context)).empty(file),
  });
  return [toStandardOutput(printer), twin];
}

function colorOption(name: string, choice: ColorChoice, summary: string): Primary {
  return defineOption({
    names: [name],
    dialect: "bfs",
    summary,
    commandOnly: true,
    parse({ settings }) {
      settings.color = choice;
    },
  });
}

const PATHS = { needs: (): Need => "name", always: true } as const;

export const printActions: readonly Primary[] = [
  ...withFileVariant({
    ...PATHS,
    name: "-print",
    dialect: "posix",
    summary: "Print the path and a newline.",
    sink: "print",
    compile: printLine,
  }),
  ...withFileVariant({
    ...PATHS,
    name: "-print0",
    dialect: "posix",
    summary: "Print the path and a NUL.",
    sink: "print",
    compile: printTerminated,
  }),
  toStandardOutput({
    ...PATHS,
    name: "-printx",
    dialect: "bfs",
    summary: "Print the path, escaped for xargs.",
    compile: printForXargs,
  }),
  ...withFileVariant({
    name: "-printf",
    operand: "FORMAT",
    dialect: "gnu",
    summary: "Print FORMAT, with directives such as %p and %s filled in.",
    needs: (format) => (loadFormatter().needsStat(format) ? "stat" : "name"),
    parse: takeFormat,
    compile: printFormatted,
  }),
  ...withFileVariant({
    name: "-ls",
    dialect: "gnu",
    summary: "Print a line like that of ls -dils.",
    needs: () => "stat",
    compile: printLong,
  }),
  colorOption("-color", "always", "Colour names by LS_COLORS, as is the default on a terminal."),
  colorOption("-nocolor", "never", "Do not colour names."),
  defineOption({
    names: ["-status"],
    dialect: "bfs",
    summary: "Show the search's progress on standard error, if that is a terminal.",
    commandOnly: true,
    begin: (_, context) => startStatusLine(context),
  }),
];
