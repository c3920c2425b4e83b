import { expect } from "vitest";
import { parseMode } from "../../src/primaries/mode-syntax.ts";
import { fuzz, soup } from "./fuzz.ts";

fuzz(
  "a mode gives permission bits or a message",
  soup([..."ugoa+-=,rwxXst07", "u=", "+r", "644"], 6),
  (text) => {
    const { file, directory } = parseMode(text, 0o022);
    expect([file & 0o7777, directory & 0o7777]).toEqual([file, directory]);
  },
);
