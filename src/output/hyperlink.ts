import type { Bytes } from "../system/bytes.ts";
import { ON_WINDOWS } from "../system/platform.ts";

function percentEncode(text: string): string {
  return text.replace(
    /[^\w/.~:-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** Makes OSC 8 links. The host name in them stops a terminal on ssh from opening a local file. */
export function fileLinker(): (absolutePath: Bytes, text: Bytes) => Bytes {
  const host = percentEncode((require("node:os") as typeof import("node:os")).hostname());
  return (absolutePath, text) => {
    const path = percentEncode(absolutePath.startsWith("/") ? absolutePath : `/${absolutePath}`);
    // Windows takes a host for the server of a share.
    const url = ON_WINDOWS ? `file:${path.startsWith("//") ? "" : "//"}${path}` : `file://${host}${path}`;
    return `\x1b]8;;${url}\x1b\\${text}\x1b]8;;\x1b\\` as Bytes;
  };
}
