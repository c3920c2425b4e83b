import { type Bytes, fromBuffer, toBytes } from "../system/bytes.ts";
import { describe, isString } from "./checks.ts";

function checkRoot(root: unknown): Bytes {
  let path: Bytes;
  if (isString(root)) path = toBytes(root);
  else if (ArrayBuffer.isView(root))
    path = fromBuffer(Buffer.from(root.buffer, root.byteOffset, root.byteLength));
  else if (root instanceof URL && root.protocol === "file:") {
    path = toBytes((require("node:url") as typeof import("node:url")).fileURLToPath(root));
  } else {
    const shown = describe(root instanceof URL ? root.href : root);
    throw new TypeError(`a root must be a string, a Buffer or a file: URL, not ${shown}`);
  }
  if (path.includes("\0")) throw new TypeError(`a root cannot hold a NUL, as ${describe(root)} does`);
  return path;
}

export function checkRoots(roots: unknown): Bytes[] {
  const isList = typeof roots === "object" && roots !== null && Symbol.iterator in roots;
  return isList && !ArrayBuffer.isView(roots)
    ? Array.from(roots as Iterable<unknown>, checkRoot)
    : [checkRoot(roots)];
}
