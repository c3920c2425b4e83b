import { readSync } from "node:fs";
import { asSystemError } from "../errors.ts";
import { withSystemErrors } from "./process-errors.ts";

/** Node cannot wait for a non-blocking descriptor without its event loop, so we ask again this often. */
const RETRY_MILLISECONDS = 10;

export function readInputByte(): number | undefined {
  const byte = new Uint8Array(1);
  for (;;) {
    try {
      return withSystemErrors("read", () => readSync(0, byte, 0, 1, null)) === 0 ? undefined : byte[0];
    } catch (error) {
      const { code } = asSystemError(error);
      // Windows reports the end of a pipe as an error.
      if (code === "EOF") return undefined;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}
