// Turns a parsed format into closures. A field with no flags, width or colour is written straight into the
// writer; any other is made as a string first.

import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { fileSystemTypes } from "../../system/mounts.ts";
import { escapeControls } from "../../system/quote.ts";
import type { Stat, Timestamp } from "../../system/stat.ts";
import type { TimeZone } from "../../time/zone.ts";
import type { Entry } from "../../traversal/entry.ts";
import { dollarQuote } from "../color/escape.ts";
import type { Painted, Painter } from "../color/painter.ts";
import { formatMode, typeLetter } from "../file-mode.ts";
import { accountLabel, readTarget } from "../lookups.ts";
import { compileTimeFormat, layoutOf } from "../time-format.ts";
import type { Writer } from "../writer.ts";
import {
  COUNTS,
  lastName,
  leadingDirectories,
  sparseness,
  TIMES,
  targetTypeLetter,
  withUnit,
} from "./fields.ts";
import { align, formatDecimal, formatOctal, formatReal, formatText, isPlain } from "./padding.ts";
import type { Format, Letter, Padding, Piece } from "./parse.ts";

export interface PrintfContext {
  readonly writer: Writer;
  readonly painter: Painter | undefined;
  zone(): TimeZone;
  /** In bytes, with all below the entry. */
  diskUse(entry: Entry): number;
  /** The returned function reports its own failures. */
  securityContexts(): (entry: Entry) => Bytes | undefined;
}

/** `stat` is defined whenever the format needs it. */
type Step = (entry: Entry, stat: Stat) => void;
type Text = (entry: Entry, stat: Stat) => string;

const WITHOUT_STAT = "dfhHlpPyYZ";
const DOT = 0x2e;
const ZERO = 0x30;

export function needsStat({ pieces }: Format): boolean {
  return pieces.some(
    (piece) => piece.kind === "time" || (piece.kind === "field" && !WITHOUT_STAT.includes(piece.letter)),
  );
}

/** The returned function prints nothing and is false if the format needs a stat and that fails. */
export function compileFormat(format: Format, context: PrintfContext): (entry: Entry) => boolean {
  const steps = format.pieces.map((piece) => compileDirect(piece, context) ?? compileWritten(piece, context));
  if (format.flushes) steps.push(() => context.writer.flush());
  const stats = needsStat(format);
  return (entry) => {
    const stat = stats ? entry.stat() : undefined;
    if (stats && stat === undefined) return false;
    for (let index = 0; index < steps.length; index++) (steps[index] as Step)(entry, stat as Stat);
    return true;
  };
}

function compileDirect(piece: Piece, { writer, painter }: PrintfContext): Step | undefined {
  if (piece.kind === "text") {
    const byte = piece.text.charCodeAt(0);
    return piece.text.length === 1 ? () => writer.writeByte(byte) : undefined;
  }
  if (!isPlain(piece.padding)) return undefined;
  if (piece.kind === "time") {
    const timeOf = TIMES[piece.time];
    return piece.layout === layoutOf("@") ? (_, stat) => writeEpochTime(writer, timeOf(stat)) : undefined;
  }
  if (piece.letter in COUNTS) {
    const countOf = COUNTS[piece.letter as keyof typeof COUNTS];
    return (_, stat) => writer.writeWhole(countOf(stat));
  }
  if (piece.letter !== "p" || writer.isTerminal || painter !== undefined) return undefined;
  return (entry) => writer.writePath(entry.directory.prefix, entry.text, entry.start, entry.end);
}

function writeEpochTime(writer: Writer, time: Timestamp | undefined): void {
  if (time === undefined) return;
  writer.writeWhole(time.seconds);
  writer.writeByte(DOT);
  for (let bound = 1e8; bound > 1 && time.nanoseconds < bound; bound /= 10) writer.writeByte(ZERO);
  writer.writeWhole(time.nanoseconds);
  writer.writeByte(ZERO);
}

function compileWritten(piece: Piece, context: PrintfContext): Step {
  const { writer } = context;
  const textOf = compileText(piece, context);
  return (entry, stat) => writer.write(textOf(entry, stat) as Bytes);
}

function compileText(piece: Piece, context: PrintfContext): Text {
  if (piece.kind === "text") return () => piece.text;
  if (piece.kind === "field") return compileField(piece.letter, piece.padding, context);
  const timeOf = TIMES[piece.time];
  const format = compileTimeFormat(piece.layout, context.zone());
  return (_, stat) => {
    const time = timeOf(stat);
    return formatText(time === undefined ? "" : format(time), piece.padding);
  };
}

function compileField(letter: Letter, padding: Padding, context: PrintfContext): Text {
  const { painter, writer } = context;
  /** For untrusted text, such as a file name. Colour codes do not count toward the width. */
  const show = (text: Bytes | undefined, paint?: (cut: Bytes) => Painted | undefined): string => {
    const cut = (text ?? "").slice(0, padding.precision) as Bytes;
    const painted = paint?.(cut);
    if (painted !== undefined) return align(painted.text, padding, painted.width);
    const shown = painter ? dollarQuote(cut) : writer.isTerminal ? escapeControls(cut) : cut;
    return align(shown, padding, shown.length);
  };
  const showPath = (entry: Entry, text: Bytes): string => show(text, (cut) => painter?.path(entry, cut));
  const showDirectory = (text: Bytes): string => show(text, (cut) => painter?.directory(cut));

  switch (letter) {
    case "p":
      return (entry) => showPath(entry, entry.path);
    case "P":
      return (entry) => showPath(entry, entry.relativePath);
    case "f":
      return (entry) => showPath(entry, lastName(entry));
    case "h":
      return (entry) => showDirectory(leadingDirectories(entry));
    case "H":
      return (entry) => (entry.depth === 0 ? showPath(entry, entry.root) : showDirectory(entry.root));
    case "l":
      return (entry) => {
        const target = readTarget(entry);
        return show(target, (cut) => (target ? painter?.target(entry, target, cut) : undefined));
      };
    case "u":
      return (entry, { uid }) => show(accountLabel(entry, "userName", uid));
    case "g":
      return (entry, { gid }) => show(accountLabel(entry, "groupName", gid));
    case "F": {
      const typeOn = fileSystemTypes();
      if (typeOn === undefined) throw new InputError("%F needs the mount table in /proc");
      return (_, { device }) => show(typeOn(device));
    }
    case "Z": {
      const labelOf = context.securityContexts();
      return (entry) => show(labelOf(entry));
    }
    case "y":
      return (entry) => formatText(typeLetter(entry.type), padding);
    case "Y":
      return (entry) => formatText(targetTypeLetter(entry), padding);
    case "K": {
      const spell = padding.flags.includes("#")
        ? withUnit
        : (bytes: number) => String(Math.ceil(bytes / 1024));
      return (entry) => formatText(spell(context.diskUse(entry)), padding);
    }
    case "M":
      return (_, stat) => formatText(formatMode(stat.mode), padding);
    case "d":
      return (entry) => formatDecimal(entry.depth, padding);
    case "m":
      return (_, stat) => formatOctal(stat.mode & 0o7777, padding);
    case "S":
      return (_, stat) => formatReal(sparseness(stat), padding);
    default: {
      const countOf = COUNTS[letter];
      return (_, stat) => formatText(String(countOf(stat)), padding);
    }
  }
}
