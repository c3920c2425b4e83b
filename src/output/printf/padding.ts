// Flags, width and precision as C's printf applies them. Widths count bytes.

import type { Padding } from "./parse.ts";

const DEFAULT_PRECISION = 6;
/** The most digits that `toExponential` allows: enough to detect a rounding tie in a ratio of file sizes. */
const EXACT_DIGITS = 100;

export function isPlain({ flags, width, precision }: Padding): boolean {
  return flags === "" && width === 0 && precision === undefined;
}

/** `length` is the text's width on screen, when that is less than its bytes. */
export function align(text: string, { flags, width }: Padding, length = text.length): string {
  if (length >= width) return text;
  const fill = " ".repeat(width - length);
  return flags.includes("-") ? text + fill : fill + text;
}

/** `%s` */
export function formatText(text: string, padding: Padding): string {
  return align(text.slice(0, padding.precision), padding);
}

/** `%d` */
export function formatDecimal(value: number, padding: Padding): string {
  return alignNumber(signOf(padding), toDigits(value, 10, padding), padding, padding.precision === undefined);
}

/** `%o` */
export function formatOctal(value: number, padding: Padding): string {
  const digits = toDigits(value, 8, padding);
  const prefix = padding.flags.includes("#") && !digits.startsWith("0") ? "0" : "";
  return alignNumber("", prefix + digits, padding, padding.precision === undefined);
}

/** `%g`, for a value that is not negative. */
export function formatReal(value: number, padding: Padding): string {
  if (!Number.isFinite(value)) return align(`${signOf(padding)}inf`, padding);
  const precision = Math.max(1, padding.precision ?? DEFAULT_PRECISION);
  const { digits, exponent } = round(value, precision);
  const scientific = exponent < -4 || exponent >= precision;
  const point = scientific ? 1 : exponent + 1;
  const whole = point > 0 ? digits.slice(0, point) : "0";
  const fraction = point > 0 ? digits.slice(point) : "0".repeat(-point) + digits;
  const tail = padding.flags.includes("#") ? `.${fraction}` : withoutTrailingZeros(fraction);
  const power = scientific
    ? `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`
    : "";
  return alignNumber(signOf(padding), whole + tail + power, padding, true);
}

function withoutTrailingZeros(fraction: string): string {
  let end = fraction.length;
  while (fraction[end - 1] === "0") end--;
  return end === 0 ? "" : `.${fraction.slice(0, end)}`;
}

/** C rounds a tie to the even digit; JavaScript rounds it up. */
function round(value: number, precision: number): { digits: string; exponent: number } {
  const split = (text: string): { digits: string; exponent: number } => {
    const [mantissa = "", power] = text.split("e");
    return { digits: mantissa.replace(".", "").padEnd(precision, "0"), exponent: Number(power) };
  };
  const exact = split(value.toExponential(EXACT_DIGITS));
  if (precision > EXACT_DIGITS) return exact;
  const tieGoesDown = /^[02468]50*$/.test(exact.digits.slice(precision - 1));
  return tieGoesDown
    ? { ...exact, digits: exact.digits.slice(0, precision) }
    : split(value.toExponential(precision - 1));
}

function signOf({ flags }: Padding): string {
  if (flags.includes("+")) return "+";
  return flags.includes(" ") ? " " : "";
}

function toDigits(value: number, base: number, { precision = 1 }: Padding): string {
  return (value === 0 ? "" : value.toString(base)).padStart(precision, "0");
}

function alignNumber(sign: string, digits: string, padding: Padding, mayFillWithZeros: boolean): string {
  const zeros = mayFillWithZeros && padding.flags.includes("0") && !padding.flags.includes("-");
  return align(sign + (zeros ? digits.padStart(padding.width - sign.length, "0") : digits), padding);
}
