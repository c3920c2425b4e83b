import { find, portable, tsfind, walk } from "../programs.mjs";
import {
  FD_NAME_SEARCH,
  findRace,
  MEGABYTES,
  NAME_SEARCH,
  nameRace,
  printRace,
  sizeRace,
} from "../searches.mjs";

export const title = "Searching, with a warm cache";

export function cases({ tree }) {
  const all = [
    { name: "name", work: "`-iname '*[0-9].jpg'`", ...nameRace(1.6) },
    {
      name: "regex",
      work: "`-iregex '.*[0-9]\\.jpg'`",
      ...findRace(["-iregex", ".*[0-9]\\.jpg"], {
        findTarget: 6,
        fdArguments: FD_NAME_SEARCH,
        fdTarget: 2.4,
      }),
    },
    { name: "print", work: "print everything", ...printRace(1.45) },
    { name: "size", work: "`-size +1M`", ...sizeRace(1.45) },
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
