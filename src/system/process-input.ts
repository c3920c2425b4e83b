import { readSome } from "./descriptor-io.ts";

export function readInputByte(): number | undefined {
  const byte = new Uint8Array(1);
  return readSome(0, byte) === 0 ? undefined : byte[0];
}
