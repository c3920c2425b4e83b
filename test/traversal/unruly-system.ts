// A System whose read-ahead answers late, out of order and sometimes not at all, and which keeps
// account of what is opened.
import { openSystem } from "../../src/system/backend.ts";

export function unrulySystem(random: () => number) {
  const real = openSystem();
  const paths = new Map();
  const account = { opened: new Set<string>(), mostOpen: 0, open: () => paths.size };
  const join = (at, path) => `${paths.has(at) ? `${paths.get(at)}/` : ""}${path}`.replace(/\/$/, "");

  const readAlone = (root: string, path: string) => {
    account.opened.add(`${root}/${path}`.replace(/\/$/, ""));
    const handle = real.openDirectory(-100, `${root}/${path}`, "all", false);
    const listing = real.readDirectory(handle);
    real.closeDirectory(handle);
    // As from the addon, the records stand in the middle of a shared text.
    return { ...listing, text: `\x40\x01x${listing.text}`, start: 3, end: listing.end + 3 };
  };

  const system = {
    ...real,
    openDirectory(at, path, links, pinned) {
      const handle = real.openDirectory(at, path, links, pinned);
      paths.set(handle, path === ".." ? paths.get(at).replace(/\/[^/]*$/, "") : join(at, path));
      account.opened.add(paths.get(handle));
      account.mostOpen = Math.max(account.mostOpen, paths.size);
      return handle;
    },
    closeDirectory(handle) {
      paths.delete(handle);
      real.closeDirectory(handle);
    },
    startReader(rootHandle, { receive }) {
      const root = paths.get(rootHandle);
      const waiting = [];
      return {
        request: (ticket, path) => waiting.push({ ticket, path }),
        send() {},
        staff: (count) => count,
        stop() {},
        collect(_help, waitMillis) {
          // Long silences make the walk pause while it waits, and a refill then brings its own folder.
          while (waiting.length > 0 && random() < (waitMillis > 0 ? 0.01 : 0.7)) {
            const [{ ticket, path }] = waiting.splice(Math.floor(random() * waiting.length), 1);
            receive(ticket, random() < 0.15 ? undefined : readAlone(root, path), false);
          }
        },
      };
    },
  };
  return { system, account };
}
