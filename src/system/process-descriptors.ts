// Scripts hand descriptors through find to its commands: `-exec sh -c '... >&3' ';' 3>log`. Node marks
// the low ones close-on-exec as it starts, and then fills every free low number with its own. So
// whatever stands there and is not part of an event loop came from our caller.
import { lstatSync, readlinkSync } from "node:fs";

/** The highest that a POSIX shell can name, and well below the last that Node takes. */
const LAST_SHELL_DESCRIPTOR = 9;

interface Descriptor {
  readonly number: number;
  readonly target: string;
  /** The link's permissions, which say whether it is open for reading or writing. */
  readonly mode: number;
}

function describe(number: number): Descriptor[] {
  const path = `/proc/self/fd/${number}`;
  try {
    const link = lstatSync(path, { throwIfNoEntry: false });
    return link ? [{ number, target: readlinkSync(path), mode: link.mode }] : [];
  } catch {
    return [];
  }
}

/** Those of 3 to 9 that we inherited; none where there is no /proc to tell them apart. */
export function inheritedDescriptors(): number[] {
  // Far enough to see the second end of any pipe whose first is in range.
  const open = Array.from({ length: 2 * LAST_SHELL_DESCRIPTOR }, (_, number) => describe(number)).flat();
  const isNodes = ({ target, mode }: Descriptor): boolean =>
    target.startsWith("anon_inode:") ||
    (target.startsWith("pipe:") && open.some((other) => other.target === target && other.mode !== mode));
  return open
    .filter((descriptor) => descriptor.number > 2 && descriptor.number <= LAST_SHELL_DESCRIPTOR)
    .filter((descriptor) => !isNodes(descriptor))
    .map(({ number }) => number);
}
