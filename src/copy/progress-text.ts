// The progress bar and the summary line, as text.
import type { CopyCounts, CopyProgress } from "./counts.ts";

const UNITS = ["B", "kB", "MB", "GB", "TB", "PB", "EB"];
const LONGEST_BAR = 30;
const SHORTEST_BAR = 5;
/** Making a file takes about as long as moving this many bytes. */
const BYTES_PER_FILE = 32 * 1024;

function formatBytes(bytes: number): string {
  let [value, unit] = [bytes, 0];
  for (; value >= 999.5 && unit < UNITS.length - 1; unit++) value /= 1000;
  return `${value.toFixed(unit > 0 && value < 99.95 ? 1 : 0)} ${UNITS[unit]}`;
}

function formatCount(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

function counted(count: number, thing: string): string {
  return `${formatCount(count)} ${thing}${count === 1 ? "" : "s"}`;
}

function formatClock(seconds: number): string {
  const whole = Math.ceil(seconds);
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  const start = whole < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${two(whole / 60)}`;
  return `${start}:${two(whole)}`;
}

/** Always shorter than `columns`, since a line that wraps cannot be drawn over. */
export function progressLine(progress: CopyProgress, seconds: number, columns: number): string {
  const { doneFiles, doneBytes, totalFiles, totalBytes } = progress;
  const rate = `${formatBytes(seconds > 0 ? doneBytes / seconds : 0)}/s`;
  if (totalFiles === undefined || totalBytes === undefined) {
    return `${formatBytes(doneBytes)}  ${counted(doneFiles, "file")}  ${rate}  counting...`.slice(
      0,
      columns - 1,
    );
  }
  const work = (files: number, bytes: number): number => files * BYTES_PER_FILE + bytes;
  const share = Math.min(1, work(doneFiles, doneBytes) / (work(totalFiles, totalBytes) || 1));
  const text = [
    `${String(Math.floor(100 * share)).padStart(3)}%`,
    `${formatBytes(doneBytes)}/${formatBytes(totalBytes)}`,
    `${formatCount(doneFiles)}/${counted(totalFiles, "file")}`,
    rate,
    `${share > 0 ? formatClock((seconds * (1 - share)) / share) : "?"} left`,
  ].join("  ");
  // Allow for the longest possible text, so that the bar's width does not change.
  const longest =
    `100%  99.9 MB/99.9 MB  /  99.9 MB/s  10:00 left files`.length + 2 * formatCount(totalFiles).length;
  const width = Math.min(LONGEST_BAR, columns - 1 - longest - "[] ".length);
  const bar = width < SHORTEST_BAR ? "" : `[${"#".repeat(Math.floor(width * share)).padEnd(width, "-")}] `;
  return (bar + text).slice(0, columns - 1);
}

export function summaryLine(counts: CopyCounts, errors: number, seconds: number, dryRun: boolean): string {
  const what = `${counted(counts.files, "file")} and ${counted(counts.folders, "folder")} (${formatBytes(counts.bytes)})`;
  return [
    dryRun
      ? `Would copy ${what}`
      : `Copied ${what} in ${seconds < 60 ? `${seconds.toFixed(1)} s` : formatClock(seconds)}`,
    ...(counts.skipped > 0 ? [`${formatCount(counts.skipped)} skipped`] : []),
    ...(errors > 0 ? [counted(errors, "error")] : []),
  ].join(", ");
}
