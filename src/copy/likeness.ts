import type { Stat } from "../system/stat.ts";
import type { Run } from "./run.ts";

export function haveSameTime({ writer }: Run, { modified: a }: Stat, { modified: b }: Stat): boolean {
  return Math.abs((a.seconds - b.seconds) * 1e9 + a.nanoseconds - b.nanoseconds) < writer.timeStep;
}

export function haveSameRights(a: Stat, b: Stat): boolean {
  return a.mode === b.mode && a.uid === b.uid && a.gid === b.gid;
}

/** An ordinary user cannot copy an owner, or the set-ID bits that go with it, but can always copy these. */
export function haveSamePermissions(a: Stat, b: Stat): boolean {
  return ((a.mode ^ b.mode) & 0o777) === 0;
}

export function areAlike(run: Run, a: Stat, b: Stat): boolean {
  return haveSameRights(a, b) && haveSameTime(run, a, b);
}
