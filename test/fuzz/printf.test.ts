import { expect } from "vitest";
import { formatDecimal, formatOctal, formatReal, formatText } from "../../src/output/printf/padding.ts";
import { parseFormat } from "../../src/output/printf/parse.ts";
import { compileTimeFormat } from "../../src/output/time-format.ts";
import { fixedZone } from "../../src/time/zone.ts";
import { fuzz, soup } from "./fuzz.ts";

const WORDS = [..."%%%%\\\\-+ #0.@{ABCTWSYabcdfmnpstw", "%T", "%-8", "%.3"];

fuzz("a format gives pieces that can be printed, or a message", soup(WORDS), (text) => {
  const directives = parseFormat(text).pieces.filter((piece) => piece.kind !== "text");
  for (const piece of directives) {
    const { padding } = piece;
    const time = piece.kind === "time" ? compileTimeFormat(piece.layout, fixedZone(0)) : () => "";
    const printed = [
      formatText(time({ seconds: -1, nanoseconds: 1 }), padding),
      formatDecimal(7, padding),
      formatOctal(0, padding),
      formatReal(1 / 3, padding),
    ];
    expect(printed.filter((field) => field.length < padding.width || /undefined|NaN/.test(field))).toEqual(
      [],
    );
  }
  return directives.length > 0;
});
