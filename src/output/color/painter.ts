// Colours names as GNU ls does. The text to show is given apart from the entry, since callers shorten it.
// Control characters in it are always escaped, or a name could end its own colour and drive the terminal.
// A file is statted only if the scheme has a colour that depends on its metadata.

import { type Bytes, sliceBytes } from "../../system/bytes.ts";
import { isSeparator, lastSeparator } from "../../system/paths.ts";
import { FileType, Stat } from "../../system/stat.ts";
import type { Entry } from "../../traversal/entry.ts";
import { statTarget } from "../lookups.ts";
import { dollarQuote } from "./escape.ts";
import type { ColorKey, Scheme } from "./scheme.ts";
import { compileSuffixes } from "./suffixes.ts";

const KEY_OF_TYPE: Readonly<Partial<Record<FileType, ColorKey>>> = {
  [FileType.Fifo]: "pi",
  [FileType.CharacterDevice]: "cd",
  [FileType.Directory]: "di",
  [FileType.BlockDevice]: "bd",
  [FileType.File]: "fi",
  [FileType.Socket]: "so",
};

const STICKY = 0o1000;
const OTHERS_WRITE = 0o002;

export interface Painted {
  readonly text: Bytes;
  /** Its length in bytes without the colour codes. */
  readonly width: number;
}

export class Painter {
  private readonly codes: Scheme["codes"];
  private readonly bySuffix: (name: string) => string | undefined;
  private readonly hasCapabilities: (entry: Entry) => boolean;
  private readonly typesToStat = new Set<FileType>();
  /** What goes before and after every name. */
  private readonly normal: string;
  private readonly end: string;

  constructor({ codes, suffixes }: Scheme, hasCapabilities: (entry: Entry) => boolean) {
    this.codes = codes;
    this.bySuffix = compileSuffixes(suffixes);
    this.hasCapabilities = hasCapabilities;
    this.normal = this.has("no") ? this.sequence(codes.no) : "";
    this.end = codes.ec ?? this.sequence(codes.rs);
    if (this.hasAny("su", "sg", "ca", "ex", "mh")) this.typesToStat.add(FileType.File);
    if (this.hasAny("tw", "ow", "st")) this.typesToStat.add(FileType.Directory);
  }

  /** `text` is any path to the entry, with or without a slash at its end. */
  path(entry: Entry, text: Bytes): Painted {
    return this.paintPath(text, this.codeOf(entry));
  }

  /** `text` is how to show `target`, the contents of the link `entry`. */
  target(entry: Entry, target: Bytes, text: Bytes): Painted {
    const stat = statTarget(entry);
    if (stat instanceof Stat) return this.paintPath(text, this.codeOfFile(stat.type, target, stat));
    return this.paint(text, this.has("mi") ? this.codes.mi : this.codes.or);
  }

  directory(text: Bytes): Painted {
    return this.paint(text, this.codes.di);
  }

  private paintPath(text: Bytes, code: string | undefined): Painted {
    if (code === this.codes.di) return this.paint(text, code);
    let last = text.length - 1;
    while (last > 0 && isSeparator(text[last])) last--;
    const split = last > 0 ? lastSeparator(text, last) + 1 : 0;
    const directory = this.paint(sliceBytes(text, 0, split), this.codes.di);
    const name = this.paint(sliceBytes(text, split), code);
    return { text: (directory.text + name.text) as Bytes, width: directory.width + name.width };
  }

  private paint(raw: Bytes, code: string | undefined): Painted {
    const text = dollarQuote(raw);
    const width = text.length;
    if (text === "" || (code === undefined && this.normal === "")) return { text, width };
    // An empty code resets, so that the attributes of `no` do not add to the name's own.
    const own = code === undefined ? "" : (this.normal === "" ? "" : this.sequence("")) + this.sequence(code);
    return { text: (this.normal + own + text + this.end) as Bytes, width };
  }

  private sequence(code: string | undefined): string {
    return `${this.codes.lc}${code}${this.codes.rc}`;
  }

  private has(key: ColorKey): boolean {
    const code = this.codes[key];
    return code !== undefined && code !== "" && code !== "0" && code !== "00";
  }

  private hasAny(...keys: ColorKey[]): boolean {
    return keys.some((key) => this.has(key));
  }

  private codeOf(entry: Entry): string | undefined {
    const { type } = entry;
    if (type === FileType.Symlink) return this.codeOfLink(entry);
    // If stat fails, the name is still printed, in its type's colour.
    const stat = this.typesToStat.has(type) && entry.tryStat() === undefined ? entry.stat() : undefined;
    return this.codeOfFile(type, entry.name, stat, entry);
  }

  private codeOfLink(entry: Entry): string | undefined {
    const { ln, or } = this.codes;
    if (ln !== "target" && !this.has("or")) return ln;
    const stat = statTarget(entry);
    if (!(stat instanceof Stat)) return or;
    return ln === "target" ? this.codeOfFile(stat.type, entry.name, stat) : ln;
  }

  /** There is no `entry` for a link's target, which GNU ls never gives `ca` or `mh`. */
  private codeOfFile(type: FileType, name: Bytes, stat: Stat | undefined, entry?: Entry): string | undefined {
    let key = KEY_OF_TYPE[type] ?? "or";
    if (stat !== undefined && key === "fi") key = this.keyOfRegular(stat, entry);
    if (stat !== undefined && key === "di") key = this.keyOfDirectory(stat);
    return (key === "fi" ? this.bySuffix(name) : undefined) ?? this.codes[key];
  }

  private keyOfRegular({ mode, links }: Stat, entry: Entry | undefined): ColorKey {
    if (mode & 0o4000 && this.has("su")) return "su";
    if (mode & 0o2000 && this.has("sg")) return "sg";
    if (entry !== undefined && this.has("ca") && this.hasCapabilities(entry)) return "ca";
    if (mode & 0o111 && this.has("ex")) return "ex";
    return entry !== undefined && links > 1 && this.has("mh") ? "mh" : "fi";
  }

  private keyOfDirectory({ mode }: Stat): ColorKey {
    if (mode & STICKY && mode & OTHERS_WRITE && this.has("tw")) return "tw";
    if (mode & OTHERS_WRITE && this.has("ow")) return "ow";
    return mode & STICKY && this.has("st") ? "st" : "di";
  }
}
