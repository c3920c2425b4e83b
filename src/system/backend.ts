import { toBytes } from "./bytes.ts";
import { InputError } from "./errors.ts";
import type { Addon } from "./native/addon.ts";
import { nativeSystem } from "./native/system.ts";
import { quote } from "./quote.ts";
import type { BackendName, System } from "./system.ts";

const loadPortableSystem = (): typeof import("./portable/system.ts") => require("./portable/system.ts");

let addon: Addon | undefined;

/** `require` would take a millisecond longer. Throws if this system has no addon, or one that does not load. */
function loadAddon(): Addon {
  if (addon === undefined) {
    if (__DIST_DIRECTORY__ === undefined) throw new Error("a bundled program has no addon");
    if (process.versions.deno) throw new Error("Deno's fs module cannot use the descriptors that it opens");
    const loaded = { exports: {} as Addon };
    process.dlopen(loaded, `${__DIST_DIRECTORY__}/native/${process.platform}-${process.arch}.node`);
    addon = loaded.exports;
  }
  return addon;
}

/** The native back end if its addon loads, else the portable one. TSFIND_BACKEND forces either. */
export function openSystem(forced: string | undefined = process.env.TSFIND_BACKEND): System {
  if (forced === "portable") return loadPortableSystem().portableSystem();
  if (forced && forced !== "native") {
    throw new InputError(`TSFIND_BACKEND is ${quote(toBytes(forced))}; it must be 'native' or 'portable'`);
  }
  try {
    return nativeSystem(loadAddon());
  } catch (error) {
    if (!forced) return loadPortableSystem().portableSystem();
    const reason = String((error as Error).message).split("\n")[0];
    throw new InputError(`TSFIND_BACKEND is 'native', but the addon does not load: ${reason}`);
  }
}

/** The one that `openSystem` gives. It never throws, so a bad TSFIND_BACKEND is reported at the first use. */
export function backendName(): BackendName {
  try {
    if (process.env.TSFIND_BACKEND === "portable") return "portable";
    loadAddon();
    return "native";
  } catch {
    return "portable";
  }
}
