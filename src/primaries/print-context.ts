// What the printing actions of one search share. Each part is made when it is first asked for.

import { readScheme, wantsColor } from "../output/color/choose.ts";
import type { Painter } from "../output/color/painter.ts";
import { StatusLine } from "../output/status-line.ts";
import type { Writer } from "../output/writer.ts";
import type { Bytes } from "../system/bytes.ts";
import { asSystemError, SystemError } from "../system/errors.ts";
import { type Attributes, attributesOf, requireAttributes } from "../system/xattrs.ts";
import type { Entry } from "../traversal/entry.ts";
import { CAPABILITIES, securityContextOf } from "./attribute-tests.ts";
import type { Context } from "./context.ts";
import { localZone } from "./host.ts";

const loadPainter = (): typeof import("../output/color/painter.ts") => require("../output/color/painter.ts");
const loadLongListing = (): typeof import("../output/long-listing.ts") =>
  require("../output/long-listing.ts");
const loadOutputFiles = (): typeof import("../output/output-files.ts") =>
  require("../output/output-files.ts");

function perSearch<Value>(make: (context: Context) => Value): (context: Context) => Value {
  const made = new WeakMap<Context, Value>();
  return (context) => {
    if (!made.has(context)) made.set(context, make(context));
    return made.get(context) as Value;
  };
}

export const outputFilesOf = perSearch((context) => {
  const files = new (loadOutputFiles().OutputFiles)(context.host, (writer) => context.addOutput(writer));
  context.onFinish(() => files.close());
  return files;
});

/** Used only to choose a colour, so a failure counts as no capabilities and is not reported. */
function hasCapabilities(
  { directory, localPath, follows }: Entry,
  attributes: Attributes | undefined,
): boolean {
  try {
    return attributes?.get(directory.descriptor(), localPath, follows, CAPABILITIES) !== undefined;
  } catch (error) {
    asSystemError(error);
    return false;
  }
}

const painter = perSearch(({ host }) => {
  const scheme = readScheme(host.environment, host.warn);
  const attributes = attributesOf(host.system);
  return scheme && new (loadPainter().Painter)(scheme, (entry) => hasCapabilities(entry, attributes));
});

export const zoneOf = perSearch(({ host }) => localZone(host));

export const longListingOf = perSearch((context) => {
  const { now, environment } = context.host;
  return new (loadLongListing().LongListing)({
    now,
    zone: zoneOf(context),
    posixBlocks: environment.POSIXLY_CORRECT !== undefined,
  });
});

/** Gives the SELinux context for %Z. An entry that has none is reported. */
export function securityContexts({ host }: Context): (entry: Entry) => Bytes | undefined {
  const attributes = requireAttributes(host.system, "%Z");
  return (entry) => {
    const label = securityContextOf(entry, attributes);
    if (label === undefined) entry.report(new SystemError("ENODATA", "getxattr", "No SELinux context"));
    return label;
  };
}

export const startStatusLine = perSearch((context): void => {
  const { stdout, stderr, environment } = context.host;
  if (!stderr.isTerminal || environment.TERM === "dumb") return;
  const line = new StatusLine(stdout, stderr);
  context.onEntry((entry) => line.visit(entry));
});

/** Undefined unless names are to be coloured on this writer. `-color` applies only to standard output. */
export function painterFor(writer: Writer, context: Context): Painter | undefined {
  const { host, settings } = context;
  const choice = settings.color === "always" && writer !== host.stdout ? "auto" : settings.color;
  return wantsColor(choice, writer.isTerminal, host.environment) ? painter(context) : undefined;
}
