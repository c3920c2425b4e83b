// Every reason for which a test may be skipped on Windows or macOS. The harness finds most such tests by what
// they ask of it. The others are listed here.

export const REASONS = {
  linux: "it needs Linux: root, mounts, /proc, devices, the addon or a pseudo-terminal",
  links: "its tree has symbolic links, which Wine lacks and Windows spells differently",
  special: "its tree has a FIFO, socket or device",
  modes: "it needs Unix modes or owners",
  names: "it needs names that this system cannot hold or tell apart",
  exactTimes: "it needs times that only GNU touch can set",
  shell: "it needs a Linux shell around the command",
  unixProgram: "it needs a Unix program, or Unix's zone files",
  junctions: "Wine has no junctions or symbolic links",
  huge: "its tree would take Wine minutes to make",
  wineTimes: "Wine keeps no birth or access times",
  differs: "Windows has other limits, wording or rules: see docs/windows.md",
};

/** For each reason, the starts of "FILE > SUITE > TEST" below test/. */
export const NOT_OFF_LINUX = {
  linux: [
    "bench/",
    "package/tarball",
    "faults/",
    "peers/find",
    "peers/formats",
    "peers/tscp",
    "support/harness",
    "docs/examples",
    "docs/man",
    "docs/completions",
  ],
};

export const NOT_ON_WINDOWS = {
  unixProgram: [
    "exec/dry-run",
    "exec/parallel",
    "system/processes",
    "package/",
    "peers/",
    "ignore/against-git",
    "system/quote > bash reads",
    "syntax/shell-words > quoting is",
    "time/zone > TZ=America",
    "time/zone > TZ=:America",
    "time/zone > TZ=/usr",
    "time/zone > a zone file that is cut",
  ],
  links: [
    "commands/questions-agree",
    ...["-Hsf", "-Sbfs -Ls", "-LsS", "ln ", "-LD", "-Dstat,"].map(
      (words) => `commands/flags-and-numbers > flags join as with getopt > ${words}`,
    ),
    ...["-fL to-f", "-f to-f", "s to-s", "--manifest to-"].map(
      (words) => `commands/tscp-operands.portable > tscp ${words}`,
    ),
    "library/recipes > '",
    "library/remove > what goes > cwd may be a link",
    "library/remove > what goes > the list has each match",
    "library/remove > what stays > !ROOT/alias",
    "library/remove > what stays > !latest",
    'library/remove > refusals > "out/keep"',
    'library/remove > refusals > "dist/out',
    'library/remove > refusals > "latest',
    "library/remove > refusals > force allows",
    "library/remove > a folder that is swapped",
    "library/selection > selection > { types: [ 'symlink' ]",
    "library/selection > selection > { types: [ 'directory', 'symlink' ]",
    "library/selection > selection > { exclude: [ 'src', '*.ts' ]",
    "library/selection > selection > { where: '-maxdepth 1 (",
  ],
  wineTimes: [
    "commands/dialects > times of birth",
    "commands/posix-primaries > -atime counts",
    "commands/print > -printf > gives the time of birth",
  ],
  differs: [
    "commands/dialects > attributes",
    "commands/exec > a child > that cannot start",
    "commands/mistyped > -warn > points out -lname a",
    "commands/flags-and-numbers > a number has a sign of its own, as in GNU find: -u",
    "evaluate/optimizer > a primary that can never run",
    ...["-user", "-group", "-uid", "-gid"].map((name) => `syntax/find/operands > ${name} >`),
    "commands/operators > 50,000 terms",
    "commands/operators > tsfind . -print , -user",
    "commands/operators > tsfind . -print , -group",
    "commands/posix-primaries > in the C locale",
    "commands/posix-primaries > a root's name is its last one",
    "commands/print > %Z fails",
    'commands/print > ["-fprint","."]',
    'commands/print > ["-fprint","nnn',
  ],
};
