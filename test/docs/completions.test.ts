import { expect, test } from "vitest";
import { makeTree, needs } from "../support/index.ts";
import { COMPLETERS, powerShell } from "./shells.ts";

// What is typed, then in «» what Tab adds.
const CASES = [
  "tsfind -regexty«pe»",
  "tsfind so«urce/»",
  "tsfind -regextype posix-ex«tended»",
  "tsfind -S b«fs»",
  "tsfind -sort -mt«ime»",
  "tsfd --sort=nat«ural»",
  "tsfd --why no«tes.txt»",
  "walk --ex«plain»",
  "tsfind -type f,l«»",
  "tsfind -skip hidden,git«-rules»",
  "tsfind -D tree,ra«tes»",
  "tsfind -user nobod«y»",
  "tsfind -group daemo«n»",
  "tsfind -newer no«tes.txt»",
  "tsfind -newer tw«o\\ words»",
  "tsfind -name so«»",
  "tsfind -name -regexty«»",
  "tsfind -name -user -regexty«pe»",
  "tsfind -fprintf no«tes.txt»",
  "tsfind -fprintf out -regexty«»",
  "tsfind -fprintf out %p -regexty«pe»",
  "tsfind -depth -regexty«pe»",
  "tsfind -exclude -regexty«pe»",
  "tsfind -exec sha256su«m»",
  "tsfind -exec cat no«tes.txt»",
  "tsfind -exec cat -regexty«»",
  "tsfind -exec cat + -regexty«»",
  "tsfind -exec cat {} + -regexty«pe»",
  // Bash takes the word straight after a semicolon for a command, quoted or not, and does not ask.
  "tsfind -exec cat {} \\; -print -regexty«pe»",
  "tsfind -ok cat {} ';' -user nobod«y»",
  "tsfind -run jobs=2 sha256su«m»",
  "tsfd --base-d«irectory»",
  "tsfd so«»",
  "tsfd pattern so«urce/»",
  "tsfd -e ts so«»",
  "tsfd -Ht sym«link»",
  "tsfd -tf sym«»",
  "tsfd -et pattern so«urce/»",
  "tsfd --type=sym«link»",
  "tsfd --type=f pattern so«urce/»",
  "tsfd --ignore-file=no«tes.txt»",
  "tsfd --hyperlink=al«ways»",
  "tsfd --hyperlink al«»",
  "tsfd -o root:root pattern so«urce/»",
  "tsfd -- --base-d«»",
  "tsfd -x sha256su«m»",
  "tsfd -x cat ';' -H --base-d«irectory»",
  "walk --vers«ion»",
  "walk -fn1 no«tes.txt»",
  "walk -fe no«»",
  "tscp --reflink=ne«ver»",
  "tscp --manifest no«tes.txt»",
  "tscp -u source no«tes.txt»",
];

test.for(Object.keys(COMPLETERS))("%s completes options and their operands", async (shell) => {
  // zsh lends its pseudo-terminals to bash.
  needs(shell, "zsh", "sha256sum");
  const tree = await makeTree({ source: { "a.ts": "" }, "notes.txt": "", "two words": "" });
  const completed = await COMPLETERS[shell](
    tree,
    CASES.map((each) => each.split("«")[0]),
  );
  // zsh takes back the slash after a folder when the next key is no part of a path.
  const bare = (line: string) => line.replace(/[«»]/g, "").replace(/\/$/, "");
  expect(completed.map(bare)).toEqual(CASES.map(bare));
});

test("PowerShell completes options and their operands", async () => {
  needs("pwsh", "sha256sum");
  const tree = await makeTree({ source: { "a.ts": "" }, "notes.txt": "" });
  // It has no backslash escapes, offers a file where nothing fits, and Windows has no users or groups to offer.
  const cases = CASES.filter((each) => !/\\| [sn]o«»|-(user|group) \w+«/.test(each));
  const completed = await powerShell(
    tree,
    cases.map((each) => each.split("«")[0]),
  );
  const bare = (line: string) => line.replace(/[«»]/g, "").replace(/\/$/, "");
  expect(completed.map(bare)).toEqual(cases.map(bare));
});
