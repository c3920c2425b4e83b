import { toBytes } from "./bytes.ts";
import { InputError } from "./errors.ts";
import { loadAddon } from "./native/addon.ts";
import { nativeSystem } from "./native/system.ts";
import { portableSystem } from "./portable/system.ts";
import { quote } from "./quote.ts";
import type { System } from "./system.ts";

/** The native back end if its addon loads, else the portable one. TSFIND_BACKEND forces either. */
export function openSystem(forced: string | undefined = process.env.TSFIND_BACKEND): System {
  if (forced === "portable") return portableSystem();
  if (forced && forced !== "native") {
    throw new InputError(`TSFIND_BACKEND is ${quote(toBytes(forced))}; it must be 'native' or 'portable'`);
  }
  try {
    return nativeSystem(loadAddon(process.platform, process.arch));
  } catch (error) {
    if (!forced) return portableSystem();
    const reason = String((error as Error).message).split("\n")[0];
    throw new InputError(`TSFIND_BACKEND is 'native', but the addon does not load: ${reason}`);
  }
}
