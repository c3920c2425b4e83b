import { find, portable, tsfind, walk } from "../programs.mjs";
import { FD_NAME_SEARCH, findRace, MEGABYTES, NAME_SEARCH } from "../searches.mjs";

export const title = "Searching, with a warm cache";

export function cases({ tree }) {
  const all = [
    {
      name: "name",
      work: "`-iname '*[0-9].jpg'`",
      ...findRace(NAME_SEARCH, { findTarget: 4.2, fdArguments: FD_NAME_SEARCH, fdTarget: 2.4 }),
    },
    {
      name: "regex",
      work: "`-iregex '.*[0-9]\\.jpg'`",
      ...findRace(["-iregex", ".*[0-9]\\.jpg"], {
        findTarget: 6,
        fdArguments: FD_NAME_SEARCH,
        fdTarget: 2.4,
      }),
    },
    {
      name: "print",
      work: "print everything",
      ...findRace([], { findTarget: 3.6, fdArguments: [], fdTarget: 2 }),
    },
    {
      name: "size",
      work: "`-size +1M`",
      ...findRace(["-size", "+1M"], {
        findTarget: 3,
        // fd gives a folder no size, and a link that of its target.
        fdArguments: ["-tf", "-S", `+${2 ** 20 + 1}b`],
        fdLike: tsfind(".", "-type", "f", "-size", "+1M"),
        fdTarget: 2.4,
      }),
    },
    {
      name: "printf",
      work: "`-printf '%s %T@ %p\\n'`",
      ...findRace(["-printf", "%s %T@ %p\\n"], { findTarget: 3 }),
    },
    {
      name: "walk",
      work: "`walk -esmp`",
      ours: walk("-esmp"),
      rivals: [
        { ...find(".", "-depth", "-mindepth", "1", "-printf", "%s %Ts %P\\n"), same: "bytes", target: 3 },
      ],
      megabytes: MEGABYTES,
    },
    {
      name: "prune",
      work: "`-name 'cache*' -prune -o -name '*.ts' -print`",
      ...findRace(["-name", "cache*", "-prune", "-o", "-name", "*.ts", "-print"], { findTarget: 3.5 }),
    },
    {
      name: "portable",
      work: "`-iname '*[0-9].jpg'` on the portable back end",
      ours: portable(tsfind(".", ...NAME_SEARCH)),
      rivals: [{ ...find(".", ...NAME_SEARCH), same: "bytes", target: 1 }],
    },
  ];
  return all.map((each) => ({ tree, ...each }));
}
