export const ON_WINDOWS = process.platform === "win32";
export const ON_MACOS = process.platform === "darwin";
