// Command lines that people wrote for GNU find, with their roots moved into a scratch tree. Each runs
// on a fresh copy under both programs, which must print the same, end the same and leave the same files.
import { expect, test } from "vitest";
import { file, folder, link, makeTree, needs } from "../support/index.ts";

// From the examples in the GNU findutils 4.9 manual.
const MANUAL = String.raw`
-exec sh -c "echo {}" \;
-exec sh -c 'echo "$@"' sh {} \;
-execdir sh -c "echo {}" \;
-execdir sh -c 'echo "$@"' sh {} \;
-printf "%4k %M %3n %-8u %-8g %8s %T+ %p\n->%l\0"
. -path '*/*config'
. -path '*f'
. -depth -name '.#*' -delete
. -depth -print0
. -lname '*sysdep.c'
. -maxdepth 1 -inum $(stat -c %i stamp) -okdir mv '{}' new \;
. -maxdepth 1 -inum $(stat -c %i stamp) -okdir rm -f '{}' \;
. -name '*.[ch]' -print0
. -name '*.h' -execdir diff '{}' "$PWD/stamp" ';'
. -name '.#*' -print0
. -name '.snapshot' -prune -o \( \! -name '*~' -print0 \)
. -newer stamp
. -type d -not -perm -ug=w
. -wholename './src/emacs' -prune , -print
. -wholename './src/emacs' -prune -o -print
. -wholename './src/emacs' -prune -print -o -print
. -name '#*' -atime +7 -print
. -name needle -print -quit
. -type d \( -perm -o=w -fprint allwrite , -perm -o=x -fprint allexec \)
old -maxdepth 1 -type f -atime +366 -exec mv {} archive \;
old -maxdepth 1 -atime +366 -type f -print0
old -depth -user "$(id -un)" -type f -delete
. -path ./src/needle -exec rm {} \;
old src -depth -mindepth 1 -type d -empty -delete
old src -depth -not -type d -mtime +3 -delete
src -path src/emacs -print
src -path /src/emacs -print
. -type f -amin +2 -amin -6
. -newermt "Feb 1"
. -type f -perm /a=x
. -name '*.c' -size +100k -print
old -mtime +90 -delete
old -mtime +90 -exec rm {} \+
old -mtime +90 -exec rm {} \;
old -mtime +90 -execdir rm {} \+
old -type f -execdir sort -o '{}.sorted' '{}' ';'
src -maxdepth 1
. -mindepth 2 -maxdepth 4
. -mindepth 5
old -delete -name quux
src -path src/emacs -prune -o -delete
src/ \( -exec test -d {}/.svn \; -or -exec test -d {}/.git \; -or -exec test -d {}/CVS \; \) -print -prune
src -exec sh -c 'echo "$@" remote:/dest' sh {} +
src -type f -exec test {} -nt stamp \; -exec touch -r {} stamp \; -print
src -type f -newer stamp -exec touch -r {} stamp \; -print
src -type f -newer stamp -printf "%T@:%p\0"
. \( -name '*~' -o -name '#*#' \) -print0
./ -daystart -type f -mtime 1
--version >/dev/null`;

// From shell scripts that Debian 12 installs.
const SCRIPTS = String.raw`
lib missing -name *.so
. -type f -name '*.crt' -print
. \( -type f -o -type d \) '!' -name '*~' '!' -name . -print
old -maxdepth 2 \( -name 'sa[0-9][0-9]' -o -name 'sa[0-9][0-9].gz' \)
lib -mindepth 1 -maxdepth 1 -print0
lib -print0
src -type f
lib -type l ! -exec test -e {} \; -print
-L lib -type f -name '*.crt'
. -type l -print
lib/ -type d -name __pycache__ -empty -print0
lib src -name dist-packages -prune -o -name __pycache__ -empty -print
lib -type f -print0
. -name Makefile.am -print
. -name "*.deb"
lib -mindepth 1 -maxdepth 1 \( -name '*.gpg' -o -name '*.asc' \)`;

function sampleTree() {
  const aged = (days: number, size = 3) => {
    const time = Math.floor(Date.now() / 1000 - days * 86_400);
    return file({ size, mtime: time, atime: time });
  };
  const names = "a.h b~ .#c config conf needle Makefile.am emacs/x/y/z/deep.c p/.git/HEAD .snapshot/s";
  const sample = {
    stamp: aged(2),
    archive: folder({}, { mode: 0o777 }),
    old: { "#auto#": aged(400), sa01: aged(100), "sa02.gz": aged(1), recent: aged(0.002), none: {} },
    src: { ...Object.fromEntries(names.split(" ").map((name) => [name, name])), "big.c": aged(5, 200_000) },
    lib: {
      "a.so": file({ mode: 0o755 }),
      ...Object.fromEntries(["ca.crt", "k.gpg", "k.asc", "x.deb"].map((name) => [name, ""])),
      "alias.crt": link("ca.crt"),
      gone: link("../sysdep.c"),
      __pycache__: {},
      "dist-packages/__pycache__": {},
    },
  };
  return makeTree({ sample });
}

/** Copying reads the files, so the access times that the examples look for are set again. */
function transcript(program: string, lines: string[]): string {
  const runOne = (line: string) =>
    `cp -a ../sample ../work; cd ../work; touch -ad "400 days ago" old/#auto#; touch -ad "3 min ago" old/recent
    echo y | ${program} ${line} 2>/dev/null; echo "status $?"
    find . -printf '%p %y\n' -type f -printf '%s\n'; cd ../sample; rm -rf ../work; printf '\\1'`;
  return `cd sample\n${lines.map(runOne).join("\n")}`;
}

test.each([
  ["the manual", MANUAL],
  ["installed scripts", SCRIPTS],
])("examples from %s", async (_, text) => {
  needs("find");
  const lines = text.trim().split("\n");
  const tree = await sampleTree();
  const outcomesOf = async (program: string) =>
    (await tree.shell(transcript(program, lines))).stdout.split("\x01");
  const [theirs, ours] = [await outcomesOf("find"), await outcomesOf("tsfind")];
  expect(theirs).toHaveLength(lines.length + 1);
  expect(theirs.filter((outcome) => outcome.includes("status 0\n")).length).toBeGreaterThan(lines.length / 2);
  for (const [index, line] of lines.entries()) expect.soft(ours[index], line).toBe(theirs[index]);
});
