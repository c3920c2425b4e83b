// What the printing actions of one search share. Each part is made when it is first asked for.
import { loadZone, type TimeZone } from "../match/date/zone.ts";
import { readScheme, wantsColor } from "../output/color/choose.ts";
import { Painter } from "../output/color/painter.ts";
import { LongListing } from "../output/long-listing.ts";
import { OutputFiles } from "../output/output-files.ts";
import type { Writer } from "../output/writer.ts";
import type { Bytes } from "../system/bytes.ts";
import type { Context } from "./context.ts";

function perSearch<Value>(make: (context: Context) => Value): (context: Context) => Value {
  const made = new WeakMap<Context, Value>();
  return (context) => {
    if (!made.has(context)) made.set(context, make(context));
    return made.get(context) as Value;
  };
}

const outputFiles = perSearch((context) => {
  const files = new OutputFiles(context.host, (writer) => context.addOutput(writer));
  context.onFinish(() => files.close());
  return files;
});

const painter = perSearch(({ host }) => {
  const scheme = readScheme(host.environment, host.warn);
  return scheme && new Painter(scheme, () => false);
});

export const zoneOf = perSearch(
  ({ host }): TimeZone => loadZone(host.environment.TZ, host.environment.TZDIR),
);

export const longListingOf = perSearch((context) => {
  const { now, environment } = context.host;
  return new LongListing({
    now,
    zone: zoneOf(context),
    posixBlocks: environment.POSIXLY_CORRECT !== undefined,
  });
});

export function writerFor(file: Bytes, context: Context): Writer {
  return outputFiles(context).open(file);
}

/** Undefined unless names are to be coloured there. `-color` speaks only for standard output. */
export function painterFor(writer: Writer, context: Context): Painter | undefined {
  const { host, settings } = context;
  const choice = settings.color === "always" && writer !== host.stdout ? "auto" : settings.color;
  return wantsColor(choice, writer.isTerminal, host.environment) ? painter(context) : undefined;
}
