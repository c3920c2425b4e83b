import type { Bytes } from "./bytes.ts";
import { readMounts } from "./mounts.ts";
import type { Whole } from "./stat.ts";

/** A device number's two parts, as Linux's C libraries pack them. */
export function splitDevice(device: Whole): { major: number; minor: number } {
  const bits = BigInt(device);
  return {
    major: Number(((bits >> 8n) & 0xfffn) | ((bits >> 32n) & 0xfffff000n)),
    minor: Number((bits & 0xffn) | ((bits >> 12n) & 0xffffff00n)),
  };
}

/** Gives the type of the file system on a device, or "unknown". Undefined where there is no mount table. */
export function fileSystemTypes(): ((device: Whole) => Bytes) | undefined {
  let mounts = readMounts();
  if (mounts === undefined) return undefined;
  const known = new Map<Whole, Bytes>();
  const lookUp = (device: Whole): Bytes | undefined => {
    const { major, minor } = splitDevice(device);
    return mounts?.findLast((mount) => mount.device === `${major}:${minor}`)?.type;
  };
  return (device) => {
    let type = known.get(device);
    if (type === undefined) {
      // Walking into a directory can mount it.
      if (lookUp(device) === undefined) mounts = readMounts();
      type = lookUp(device) ?? ("unknown" as Bytes);
      known.set(device, type);
    }
    return type;
  };
}
