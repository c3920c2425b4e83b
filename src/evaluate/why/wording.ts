// The option names and remedies that -why prints, for each front end.
import type { Settings } from "../../query/settings.ts";

const TSFIND = {
  minDepth: "-mindepth",
  maxDepth: "-maxdepth",
  excludes: "-skip-glob",
  markers: "-skip-holding",
  ignoreFile: "-skip-file",
  gitignore: "-gitignore",
  showHidden: "drop -skip hidden",
  follow: "use -L",
  crossDevices: "drop -xdev or -mount",
  showIgnored: "drop -skip",
  unique: "unless -unique meets the same file under another path first",
};

export type Wording = Readonly<typeof TSFIND>;

export const WORDINGS: Readonly<Record<NonNullable<Settings["frontEnd"]> | "tsfind", Wording>> = {
  tsfind: TSFIND,
  tsfd: {
    ...TSFIND,
    minDepth: "--min-depth",
    maxDepth: "--max-depth",
    excludes: "--exclude",
    markers: "--ignore-contain",
    ignoreFile: "--ignore-file",
    showHidden: "use -H",
    crossDevices: "drop --one-file-system",
    showIgnored: "use -I",
  },
  library: {
    ...TSFIND,
    minDepth: "minDepth",
    maxDepth: "maxDepth",
    gitignore: "gitignore",
    follow: "set follow",
    crossDevices: "drop sameFileSystem",
    unique: "unless another path to the same file comes first",
  },
};
