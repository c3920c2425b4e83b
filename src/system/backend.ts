import { addonName } from "./addon-name.ts";
import { toBytes } from "./bytes.ts";
import { InputError } from "./errors.ts";
import type { Addon } from "./native/addon.ts";
import { nativeSystem } from "./native/system.ts";
import { ON_MACOS } from "./platform.ts";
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
    process.dlopen(loaded, `${__DIST_DIRECTORY__}/native/${addonName()}`);
    addon = loaded.exports;
  }
  return addon;
}

/** The addon has never been run on a Mac, so there it is used only on request. */
function wantsPortable(forced: string | undefined): boolean {
  return forced === "portable" || (!forced && ON_MACOS);
}

/** The native back end if its addon loads, else the portable one. TSFIND_BACKEND forces either. */
export function openSystem(forced: string | undefined = process.env.TSFIND_BACKEND): System {
  if (wantsPortable(forced)) return loadPortableSystem().portableSystem();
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
    if (wantsPortable(process.env.TSFIND_BACKEND)) return "portable";
    loadAddon();
    return "native";
  } catch {
    return "portable";
  }
}
