import { type Bytes, sliceBytes, toBuffer } from "../bytes.ts";
import type { FilterProgram, PathTable, RuleLayer, RuleTable } from "../filter.ts";
import {
  type Chunk,
  Mark,
  type Prepared,
  type Question,
  type Scanner,
  type ScanSettings,
  type Submission,
} from "../scanner.ts";
import type { Whole } from "../stat.ts";
import type { Handle } from "../system.ts";
import { type Addon, nativeError, type Outcome } from "./addon.ts";

type Scan = { readonly scan: true };

/** A `skip` of -1 stands for no table. */
type PathArguments = [text: Uint8Array, starts: Uint32Array, skip: number];

export interface ScannerAddon extends Addon {
  startScan(
    root: Handle,
    settings: Uint32Array,
    program: Uint32Array,
    tables: Bytes,
    mountNames: string,
    markers: string,
  ): Outcome<Scan>;
  addRuleTable(scan: Scan, table: RuleTable): number;
  submitRecords(
    scan: Scan,
    prefix: Bytes,
    records: Uint8Array,
    description: Uint32Array,
    ...paths: PathArguments
  ): number;
  peekQuestion(scan: Scan, words: Uint32Array): Bytes | undefined;
  answerQuestion(
    scan: Scan,
    records: Uint8Array,
    description: Uint32Array,
    ...rest: [...PathArguments, filters: boolean]
  ): number;
  readScan(scan: Scan, help: boolean, micros: number, status: Uint32Array): Bytes;
  copyScanStats(scan: Scan, into: Uint32Array): void;
  skipInScan(scan: Scan, depth: number): void;
  resizeScan(scan: Scan, threads: number, levels: number): number;
  haltScan(scan: Scan): void;
  stopScan(scan: Scan): void;
}

// These, and the order of the words below, agree with scanner.c.
const STAT_PLANS = { none: 0, directories: 1, all: 2 } as const;
const NO_TERMINATOR = 256;
const STATUS_WORDS = 5;
const DESCRIPTION_WORDS = 4;
const MAX_PLACES = 256;
const ListingKind = { Names: 0, NamesWithApprovals: 1, Paths: 2 } as const;

/** Undefined for a call that ran out of memory or descriptors. One that the addon refuses is our own fault. */
function unlessShort<Result>(addon: Addon, outcome: Outcome<Result>): Result | undefined {
  if (typeof outcome !== "number" || outcome >= 0) return outcome as Result;
  if (nativeError(addon, outcome, "scan").code === "EINVAL")
    throw new TypeError("the scanner refused its input");
  return undefined;
}

function twoWords(value: Whole): number[] {
  return [Number(BigInt(value) & 0xffffffffn), Number(BigInt(value) >> 32n)];
}

/** An approved subdirectory has the type of the mark that it will get. */
function encodeRecords({ records, approved = [] }: Prepared): Uint8Array {
  const bytes = toBuffer(records);
  for (const position of approved) bytes[position] = (Mark.Visit << 4) | ((bytes[position] as number) & 15);
  return bytes;
}

const NO_PATHS: PathArguments = [new Uint8Array(), new Uint32Array(), -1];

function pathArguments(table: PathTable | undefined): PathArguments {
  return table ? [table.text, table.starts, table.skip] : NO_PATHS;
}

function kindOf({ approved }: Prepared): number {
  return approved === undefined ? ListingKind.Names : ListingKind.NamesWithApprovals;
}

export function startNativeScanner(
  addon: ScannerAddon,
  root: Handle,
  settings: ScanSettings,
): Scanner | undefined {
  const { output, asks } = settings;
  const words = Uint32Array.of(
    Number(settings.follow),
    Number(settings.findsLoops),
    Number(settings.oneDevice),
    Number(output?.slashAfterDirectory === true),
    Number(settings.sortsByName),
    Number(asks.subdirectories),
    Number(asks.entries),
    output?.terminator ?? NO_TERMINATOR,
    STAT_PLANS[settings.stats],
    settings.rootLength,
    Math.min(settings.maxDepth, 2 ** 32 - 1),
    Number(output?.sumsBlocks === true),
    settings.largeDirectories.most,
    settings.largeDirectories.byInodeAbove,
  );
  const program = settings.program as FilterProgram;
  const [mountNames, markers] = [settings.mountNames.join("\0"), asks.markers.join("\0")];
  const scan = unlessShort(
    addon,
    addon.startScan(root, words, program.words, program.tables, mountNames, markers),
  );
  return scan && new NativeScanner(addon, scan);
}

class NativeScanner implements Scanner {
  private readonly addon: ScannerAddon;
  private readonly scan: Scan;
  private readonly status = new Uint32Array(STATUS_WORDS);
  /** One serves every answer, since making an array that the addon can read is slow. */
  private readonly description = new Uint32Array(DESCRIPTION_WORDS + 3 * MAX_PLACES);
  private readonly tableNumbers = new WeakMap<RuleTable, number>();
  private mayHaveQuestion = false;

  constructor(addon: ScannerAddon, scan: Scan) {
    this.addon = addon;
    this.scan = scan;
  }

  submit(submission: Submission): number | undefined {
    const { prefix, depth, lineage, listsPaths, rules } = submission;
    const places = this.placesOf(rules);
    if (places === undefined) return undefined;
    const identities = lineage.flatMap(({ inode, device }) => [...twoWords(inode), ...twoWords(device)]);
    const header = [
      depth,
      listsPaths ? ListingKind.Paths : kindOf(submission),
      lineage.length,
      places.length / 3,
    ];
    const description = new Uint32Array(header.concat(identities, places));
    return unlessShort(
      this.addon,
      this.addon.submitRecords(
        this.scan,
        prefix,
        encodeRecords(submission),
        description,
        ...pathArguments(submission.paths),
      ),
    );
  }

  read(help: boolean, micros: number): Chunk {
    const { status } = this;
    const text = this.addon.readScan(this.scan, help, micros, status);
    this.mayHaveQuestion = status[2] === 1;
    return {
      text,
      statCount: status[0] as number,
      ends: status[1] === 1,
      tasks: status[3] as number,
      blockedTasks: status[4] as number,
    };
  }

  copyStats(into: Uint32Array): void {
    this.addon.copyScanStats(this.scan, into);
  }

  nextQuestion(): Question | undefined {
    const { status } = this;
    const text = this.mayHaveQuestion ? this.addon.peekQuestion(this.scan, status) : undefined;
    if (text === undefined) return undefined;
    const pathLength = status[2] as number;
    return {
      ticket: status[0] as number,
      anchor: status[1] as number,
      path: sliceBytes(text, 0, pathLength),
      records: sliceBytes(text, pathLength),
      count: status[3] as number,
    };
  }

  answer(prepared: Prepared, filters: boolean): void {
    const { description } = this;
    const places = this.placesOf(prepared.rules);
    description[1] = kindOf(prepared);
    description[3] = (places?.length ?? 0) / 3;
    if (places?.length) description.set(places, DESCRIPTION_WORDS);
    const records = encodeRecords(prepared);
    unlessShort(
      this.addon,
      this.addon.answerQuestion(
        this.scan,
        records,
        description,
        ...pathArguments(prepared.paths),
        filters && !!places,
      ),
    );
  }

  skip(depth: number): void {
    this.addon.skipInScan(this.scan, depth);
  }

  resize(threads: number, descriptors: number): number {
    return this.addon.resizeScan(this.scan, threads, descriptors);
  }

  halt(): void {
    this.addon.haltScan(this.scan);
  }

  stop(): void {
    this.addon.stopScan(this.scan);
  }

  /** A layer, a table and a node for each place. Undefined if the addon has no room for them. */
  private placesOf(rules: readonly RuleLayer[]): number[] | undefined {
    const places: number[] = [];
    for (let layer = 0; layer < rules.length; layer++) {
      const { table, nodes } = rules[layer] as RuleLayer;
      const number =
        this.tableNumbers.get(table) ?? unlessShort(this.addon, this.addon.addRuleTable(this.scan, table));
      if (number === undefined) return undefined;
      this.tableNumbers.set(table, number);
      for (const node of nodes) places.push(layer, number, node);
    }
    return places.length <= 3 * MAX_PLACES ? places : undefined;
  }
}
