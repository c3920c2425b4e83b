// Turns a traversal's options into what a scanner needs: above all, its filter program.
import {
  allOf,
  anyOf,
  assembleFilter,
  type Filter,
  type FilterProgram,
  hasDepth,
  hasType,
  KEEP,
  PRUNE,
  UNKNOWN,
} from "../system/filter.ts";
import type { ScanSettings } from "../system/scanner.ts";
import { FileType } from "../system/stat.ts";
import type { System } from "../system/system.ts";
import type { Rules } from "./rules.ts";
import { byName } from "./sort.ts";
import {
  type LoweredExclusion,
  lowerExclusion,
  NOT_LOWERED,
  type TraversalOptions,
} from "./traversal-options.ts";

const NO_EXCLUSION: LoweredExclusion = { excludes: false, prunes: false };

/** Only a directory that comes before its contents can be written out without the walk's help. */
export function emitterOf({ emitter, order }: TraversalOptions): TraversalOptions["emitter"] {
  return order === "pre" || order === "breadth" ? emitter : undefined;
}

function selection(options: TraversalOptions, { prunes }: LoweredExclusion): Filter {
  const { filter, mightPrune, minDepth, order } = options;
  const isDirectory = hasType(FileType.Directory);
  const selects = filter?.() ?? (mightPrune ? allOf(UNKNOWN, PRUNE) : true);
  return allOf(
    // The walk has to queue each directory itself.
    order === "breadth" ? anyOf(allOf(isDirectory, KEEP), true) : true,
    prunes === false || anyOf(allOf(isDirectory, prunes, PRUNE), true),
    hasDepth({ min: minDepth, max: Number.POSITIVE_INFINITY }),
    selects,
  );
}

function compileProgram(options: TraversalOptions): FilterProgram {
  const { exclusion, order } = options;
  const emits = emitterOf(options) !== undefined;
  const assemble = (lowered: LoweredExclusion): FilterProgram =>
    assembleFilter({ excludes: lowered.excludes, selects: selection(options, lowered), emits });
  const program = assemble(exclusion === undefined ? NO_EXCLUSION : lowerExclusion(exclusion));
  // Level by level, the scanner does not come down through the directories whose ignore rules apply.
  return program.usesRules && order === "breadth" ? assemble(NOT_LOWERED) : program;
}

export function scanSettings(
  system: System,
  options: TraversalOptions,
  rules: Rules,
): Omit<ScanSettings, "rootLength" | "largeDirectories"> {
  const { exclusion, mightPrune, order } = options;
  const program = system.runsFilters ? compileProgram(options) : undefined;
  const needsApprovals = program?.needsApprovals ?? (!!exclusion || !!mightPrune || rules.stats !== "none");
  const sortsByName = system.runsFilters && options.sort === byName;
  const descends = order !== "breadth";
  return {
    program,
    output: emitterOf(options)?.format,
    follow: options.follow === "always",
    findsLoops: options.follow === "always" && options.loops === undefined,
    oneDevice: options.mountPoints !== "enter",
    maxDepth: descends ? options.maxDepth : 0,
    stats: options.stats ?? "none",
    sortsByName,
    mountNames: rules.mountNames.all,
    asks: {
      markers: exclusion?.markers ?? [],
      subdirectories: descends && needsApprovals,
      entries: options.sort !== undefined && !sortsByName,
    },
  };
}
