// Results as tsfd prints them.

import { wantsColor } from "../output/color/choose.ts";
import { fileLinker } from "../output/hyperlink.ts";
import { readTarget } from "../output/lookups.ts";
import { compilePlaceholders, separatedBy } from "../output/path-template.ts";
import type { Bytes } from "../system/bytes.ts";
import { joinPath } from "../system/paths.ts";
import { ON_WINDOWS } from "../system/platform.ts";
import { escapeControls } from "../system/quote.ts";
import { FileType } from "../system/stat.ts";
import { absolutePrefixes } from "../traversal/absolute.ts";
import type { Entry } from "../traversal/entry.ts";
import { type Context, type Predicate, withEmitter } from "./context.ts";
import { takeSettings } from "./operands.ts";
import { defineAction, type Primary } from "./primary.ts";
import { painterFor, zoneOf } from "./print-context.ts";

const loadDetails = (): typeof import("../output/details.ts") => require("../output/details.ts");

const NEWLINE = 0x0a;
const SLASH = 0x2f;

const FORMS = {
  layout: /^long$/,
  format: /^/,
  link: /^(auto|always)$/,
  separator: /^/,
  end: /^nul$/,
} as const;

type Display = Partial<Record<keyof typeof FORMS, Bytes>>;
type Describe = (entry: Entry) => Bytes;

/** Hyperlinks are printed only where colour is. */
function wantsLinks({ link }: Display, { host, settings }: Context): boolean {
  return (
    link === "always" ||
    (link === "auto" && wantsColor(settings.color, host.stdout.isTerminal, host.environment))
  );
}

function withLink(describe: Describe): Describe {
  const link = fileLinker();
  const prefixOf = absolutePrefixes();
  return (entry) => link((prefixOf(entry) + entry.name) as Bytes, describe(entry));
}

function describer(display: Display, context: Context): Describe {
  const out = context.host.stdout;
  const separate = separatedBy(display.separator);
  const hasLinks = wantsLinks(display, context);
  const linked = (describe: Describe): Describe => (hasLinks ? withLink(describe) : describe);
  // Links are meant for a terminal, even if they pass through a pipe first.
  const safe = (text: Bytes): Bytes => (out.isTerminal || hasLinks ? escapeControls(text) : text);
  if (display.format !== undefined) {
    const template = compilePlaceholders(display.format, "format", (part) => separate(safe(part)));
    return linked((entry) => template.fill(entry.path));
  }
  const painter = painterFor(out, context);
  const describe = linked((entry) => {
    const slash =
      entry.type === FileType.Directory && !display.layout && joinPath(entry.path, "") !== entry.path;
    const text = slash ? joinPath(entry.path, "") : entry.path;
    return separate(painter?.path(entry, text).text ?? safe(text));
  });
  if (!display.layout) return describe;
  return (entry) => {
    const target = readTarget(entry);
    if (target === undefined) return describe(entry);
    return `${describe(entry)} -> ${painter?.target(entry, target, target).text ?? safe(target)}` as Bytes;
  };
}

function compileDisplay(display: Display, context: Context): Predicate {
  const out = context.host.stdout;
  const end = display.end ? 0 : NEWLINE;
  const isPlain = (display.layout ?? display.format ?? display.separator) === undefined;
  if (
    isPlain &&
    !ON_WINDOWS &&
    !out.isTerminal &&
    !painterFor(out, context) &&
    !wantsLinks(display, context)
  ) {
    const print: Predicate = ({ directory, text, start, end: stop, type }) => {
      out.writePath(directory.prefix, text, start, stop);
      if (type === FileType.Directory && text.charCodeAt(stop - 1) !== SLASH) out.writeByte(SLASH);
      out.writeByte(end);
      return true;
    };
    const format = { terminator: end, slashAfterDirectory: true };
    return withEmitter(print, { format, take: (text, start, stop) => out.writeRange(text, start, stop) });
  }
  const describe = describer(display, context);
  if (display.layout) {
    const details = new (loadDetails().Details)(out, context.host.now, zoneOf(context));
    context.onFinish(() => details.flush());
    return (entry) => {
      details.add(entry, describe(entry));
      return true;
    };
  }
  return (entry) => {
    out.write(describe(entry));
    out.writeByte(end);
    return true;
  };
}

export const displayActions: readonly Primary[] = [
  defineAction({
    names: ["-display"],
    operand: "[layout=long] [format=TEMPLATE] [link=auto|always] [separator=TEXT] [end=nul]",
    dialect: "tsfind",
    summary: "Print the path as tsfd does, with a slash after a folder.",
    sink: "print",
    needs: ({ layout }: Display) => (layout ? "stat" : "name"),
    effect: "output",
    always: true,
    parse: (args): Display => takeSettings(args, FORMS),
    compile: compileDisplay,
  }),
  defineAction({
    names: ["-quiet"],
    dialect: "tsfind",
    summary: "Stop at once, printing nothing. If no entry gets this far, the exit status is 1.",
    needs: "nothing",
    effect: "output",
    always: true,
    compile(_, context) {
      let reached = false;
      context.onFinish(() => reached || context.fail());
      return () => {
        reached = true;
        return context.quit();
      };
    },
  }),
];
