// The library's form of -why. It also explains the options that are not part of a Query, such as `filter`.
import { Search } from "../evaluate/search.ts";
import { descendAll, type Finding } from "../evaluate/why/descent.ts";
import { guardOf } from "../evaluate/why/guards.ts";
import { whyRequestFor } from "../evaluate/why/why.ts";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError } from "../system/errors.ts";
import type { Entry } from "../traversal/entry.ts";
import { WalkError } from "../traversal/walk-error.ts";
import { checkRoots } from "./checks.ts";
import { EntryFilter } from "./entry-filter.ts";
import { EntryMaker } from "./entry-maker.ts";
import { libraryHost } from "./library-host.ts";
import { checkOptions, forOption } from "./option-rules.ts";
import { followsAt, statByPath, toNodeStats } from "./stats.ts";
import type { Explanation, Root, WalkOptions } from "./walk-api.ts";
import { queryFor } from "./walk-query.ts";

function refusedBy(option: keyof WalkOptions): Finding {
  return { isSelected: false, reasons: [`the option '${option}' does not accept it`] };
}

/** Says why `walk(roots, options)` would or would not give `path`. It reads only the directories on the way. */
export function why(path: Root, roots: Root | Iterable<Root>, options: WalkOptions = {}): Explanation {
  const checked = checkOptions(options);
  const host = libraryHost();
  const query = queryFor(checkRoots(roots), checked, host);
  const errors: string[] = [];
  const maker = new EntryMaker({
    skip: () => false,
    skipSiblings: () => false,
    stat({ depth }, rawPath) {
      try {
        return toNodeStats(statByPath(host.system, rawPath, followsAt(depth, query.settings.follow)));
      } catch (error) {
        return new WalkError(asSystemError(error), rawPath, depth);
      }
    },
  });
  const entryFilter = new EntryFilter(checked, query.settings, host.system, {
    maker,
    report: ({ message }) => errors.push(message),
    runCallback: (call) => call(),
  });
  const request = forOption("where", () => {
    const search = new Search(query, host, entryFilter.callbacks);
    search.runStatefulTests(query.roots);
    return whyRequestFor(query, search);
  });
  const provisos = [
    ...(checked.limit === undefined ? [] : ["unless the option 'limit' ends the walk first"]),
    ...(checked.unique ? [request.wording.unique] : []),
  ];
  const judge = (cursor: Entry): Finding => {
    if (entryFilter.callbacks.admits?.(cursor) === false) return refusedBy("strictUtf8");
    const finding = request.judge(cursor);
    if (!finding.isSelected) return finding;
    const entry = entryFilter.make(cursor);
    const option = entry ? entryFilter.rejectedBy(entry, cursor) : "realpath";
    return option ? refusedBy(option) : { isSelected: true, reasons: [...provisos, ...finding.reasons] };
  };
  const guards = Array.from(entryFilter.exclusions, ([name, exclusion]) =>
    guardOf(exclusion, `the option '${name}'`),
  );
  const { isSelected, reasons } = descendAll(
    { ...request, guards: [...request.guards, ...guards], judge },
    query.roots,
    checkRoots([path])[0] as Bytes,
  );
  return { isSelected, reasons: [...new Set([...reasons, ...errors])] };
}
