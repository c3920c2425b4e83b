// Every option of tscp, once. The parser, the help and the completions all read these records.
import { DEFAULT_MAX_CHUNKS } from "../../copy/request.ts";
import type { Bytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import { splitShellWords } from "../shell-words.ts";
import { type CopySettings, REFLINKS } from "./option-values.ts";

/** Template data, in the order given. A later value takes the place of an earlier one. */
export interface DataArgument {
  readonly kind: "json" | "file" | "assignment";
  readonly text: Bytes;
}

export interface CommandSettings extends CopySettings {
  task: "copy" | "fill" | "help" | "version";
  verbose: boolean;
  quiet: boolean;
  progress: boolean;
  data: DataArgument[];
}

export interface Option {
  readonly names: readonly string[];
  readonly summary: string;
  readonly operand?: string;
  /** With this the operand may be left out, and so must be joined on with `=`. */
  readonly implied?: string;
  /** A kind of thing to complete, or the words to offer. */
  readonly completes?: "file" | readonly string[];
  apply(settings: CommandSettings, value: Bytes): void;
}

function flag(names: string, summary: string, sets: Partial<CommandSettings>): Option {
  return { names: names.split(" "), summary, apply: (settings) => Object.assign(settings, sets) };
}

function data(names: string, operand: string, kind: DataArgument["kind"], summary: string): Option {
  return {
    names: names.split(" "),
    operand,
    summary,
    apply: (settings, text) => settings.data.push({ kind, text }),
  };
}

const COPYING: readonly Option[] = [
  flag("-r -R -a -p --recursive --archive", "Accepted: every copy is recursive and keeps metadata.", {}),
  flag("-T --no-target-directory", "DEST is the copy itself, even if it is a folder that exists.", {
    noTargetDirectory: true,
  }),
  {
    names: ["-t", "--target-directory"],
    operand: "FOLDER",
    completes: "file",
    summary: "Copy into FOLDER. Every operand is a source.",
    apply(settings, directory) {
      if (settings.targetDirectory !== undefined) throw new InputError("-t may be given only once");
      settings.targetDirectory = directory;
    },
  },
  flag("-L --dereference", "Copy what symlinks lead to.", { follow: true }),
  flag("-P --no-dereference", "Copy symlinks as they are written. This is the default.", { follow: false }),
  flag("-x --one-file-system", "Make mount points, but copy nothing from inside them.", {
    oneFileSystem: true,
  }),
  {
    names: ["--reflink"],
    operand: "WHEN",
    implied: "always",
    completes: REFLINKS,
    summary: "Share data with the source: auto (the default), always or never.",
    apply(settings, word) {
      const reflink = REFLINKS.find((when) => when === word);
      if (!reflink) throw new InputError(`--reflink takes auto, always or never, not ${quote(word)}`);
      settings.reflink = reflink;
    },
  },
  flag("-f --force --overwrite", "Replace files that exist.", { force: true }),
  flag("-n --no-clobber", "Skip files that exist, quietly.", { noClobber: true }),
  flag("--inplace", "As -f, but write into a file that exists, as a mounted one needs.", { inPlace: true }),
  flag("--fail-fast", "Stop at the first error.", { failFast: true }),
  {
    names: ["--max-chunks-number"],
    operand: "N",
    summary: `Hold at most N chunks of 64 KiB in memory. The default is ${DEFAULT_MAX_CHUNKS}.`,
    apply(settings, word) {
      if (!/^\d{1,15}$/.test(word) || Number(word) < 1) {
        throw new InputError(`--max-chunks-number takes a whole number from 1 up, not ${quote(word)}`);
      }
      settings.maxChunks = Number(word);
    },
  },
];

const CHOOSING: readonly Option[] = [
  {
    names: ["--exclude"],
    operand: "GLOB",
    summary: "Leave out what matches: a name at any depth, or with a slash a path from the source.",
    apply: (settings, glob) => settings.exclude.push(glob),
  },
  flag("--gitignore", "Leave out what git ignores, .git and .jj.", { gitignore: true }),
  {
    names: ["--where"],
    operand: "EXPRESSION",
    summary: "Copy only the files for which a tsfind expression holds, and the folders that they need.",
    apply: (settings, text) => settings.where.push(splitShellWords(text)),
  },
];

const UPDATES: Readonly<Record<string, Partial<CopySettings>>> = {
  changed: { update: true },
  older: { update: "older" },
  all: { update: false, force: true },
  none: { update: false, noClobber: true },
};

const BACKING_UP: readonly Option[] = [
  {
    names: ["-u", "--update"],
    operand: "WHICH",
    implied: "changed",
    completes: Object.keys(UPDATES),
    summary: "Replace only the files whose size or time has changed, or else: older, all or none.",
    apply(settings, word) {
      if (!Object.hasOwn(UPDATES, word))
        throw new InputError(`--update takes changed, older, all or none, not ${quote(word)}`);
      // A plain -u does not undo --update=older, which would put newer files at risk.
      if (word !== "changed" || settings.update !== "older") Object.assign(settings, UPDATES[word]);
    },
  },
  flag("--checksum", "As -u, but compare contents.", { checksum: true }),
  {
    names: ["--manifest"],
    operand: "FILE",
    completes: "file",
    summary: "List each regular file of the copy with its SHA-256, for sha256sum -c.",
    apply: (settings, manifest) => Object.assign(settings, { manifest }),
  },
  flag("--verify", "Read each copy back and compare it before it gets its name.", { verify: true }),
  flag("--fsync", "Wait until each file and folder is on the disk.", { fsync: true }),
];

const TEMPLATES: readonly Option[] = [
  data("-j --json", "TEXT", "json", "Fill names and .tpl files with this JSON object."),
  {
    ...data("--data", "FILE", "file", "The same from a file, or from standard input for -."),
    completes: "file",
  },
  data("--set", "NAME=VALUE", "assignment", "The same for one value."),
  flag("--fill", "Copy nothing: fill the {name} placeholders of standard input.", { task: "fill" }),
];

const OUTPUT: readonly Option[] = [
  flag("-d --dry --dry-run", "Print the plan and write nothing.", { dryRun: true }),
  flag("-v --verbose", "List what is written.", { verbose: true, quiet: false }),
  flag("-q --quiet", "Print only errors.", { quiet: true, verbose: false }),
  flag("--no-progress", "Show no progress bar.", { progress: false }),
  flag("-h --help", "Print this help.", { task: "help" }),
  flag("-V --version", "Print the version and the back end.", { task: "version" }),
];

export const OPTION_GROUPS: readonly { readonly title: string; readonly options: readonly Option[] }[] = [
  { title: "Copying", options: COPYING },
  { title: "Choosing files", options: CHOOSING },
  { title: "Backing up", options: BACKING_UP },
  { title: "Templates", options: TEMPLATES },
  { title: "Output", options: OUTPUT },
];
