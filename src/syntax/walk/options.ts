export interface WalkOption {
  readonly letter: string;
  readonly operand?: string;
  readonly summary: string;
}

export const WALK_OPTIONS: readonly WalkOption[] = [
  { letter: "d", summary: "Print only directories." },
  { letter: "f", summary: "Print only non-directories." },
  { letter: "t", summary: "Print only temporary files: those with the no-dump attribute (chattr +d)." },
  { letter: "x", summary: "Print only entries with an execute bit." },
  { letter: "u", summary: "Do not buffer the output." },
  {
    letter: "n",
    operand: "min,max",
    summary: "Print only these depths; a name has depth 0. Either may be left out. One number is a maximum.",
  },
  { letter: "e", operand: "statfmt", summary: "Print these fields, with a space between. The default is p." },
];
