import type { Bytes } from "../bytes.ts";
import { StatWord } from "../stat.ts";
import type { Handle, StatCrew } from "../system.ts";

type Running = { readonly crew: true };

export interface CrewAddon {
  startCrew(follow: boolean): Running | undefined;
  staffCrew(crew: Running, threads: number): void;
  statRecords(crew: Running, directory: Handle, records: Bytes, micros: number, stats: Uint32Array): number;
  stopCrew(crew: Running): void;
}

/** This agrees with crew.c. */
const MAX_BATCH = 2048;

export function startNativeCrew(addon: CrewAddon, follow: boolean): StatCrew | undefined {
  const running = addon.startCrew(follow);
  if (running === undefined) return undefined;
  const stats = new Uint32Array(MAX_BATCH * StatWord.Count + 1);
  return {
    staff: (threads) => addon.staffCrew(running, threads),
    fetch(directory, records, micros) {
      const count = Math.max(0, addon.statRecords(running, directory, records, micros, stats));
      return { count, blocked: stats.at(-1) === 1 };
    },
    load: (index, into) => into.loadFrom(stats, index),
    stop: () => addon.stopCrew(running),
  };
}
