import type { Stat } from "../system/stat.ts";
import type { Predicate } from "./context.ts";

/** A test of an entry's metadata. Where that cannot be had, the error is reported and the test is false. */
export function testStat(test: (stat: Stat) => boolean): Predicate {
  return (entry) => {
    const stat = entry.stat();
    return stat !== undefined && test(stat);
  };
}
