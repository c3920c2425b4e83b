// Options that change how the primaries after them are read.
import { defineOption, type Primary } from "./primary.ts";

export const readingOptions: readonly Primary[] = [
  defineOption({
    names: ["-daystart"],
    dialect: "gnu",
    summary: "The age tests after it count from the end of today, so that -mtime 1 means yesterday.",
    parse({ settings }) {
      settings.dayStart = true;
    },
  }),
  defineOption({
    names: ["-warn"],
    dialect: "gnu",
    summary: "Warn of likely mistakes in the arguments after it (the default when stdin is a terminal).",
    parse({ settings }) {
      settings.warnings = true;
    },
  }),
  defineOption({
    names: ["-nowarn"],
    dialect: "gnu",
    summary: "Do not warn of the arguments after it.",
    parse({ settings }) {
      settings.warnings = false;
    },
  }),
];
