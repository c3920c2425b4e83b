// Where Windows files differ from what the rest of the program expects of `node:fs`.
import {
  type BigIntStats,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  lstatSync,
  openSync,
  rmdirSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { type Bytes, toText } from "../bytes.ts";
import { isRefusal, SystemError } from "../errors.ts";
import { fromNodeError } from "../node-errors.ts";
import { endsWithSeparator, isAbsolute, nodePath, splitPath } from "../paths.ts";
import { Access, type Accounts } from "../system.ts";

const EXECUTE_BITS = 0o111n;
const OWNER_WRITE = 0o200;

/** The endings of programs, in lower case and in the order in which they are tried. */
export function programExtensions(): string[] {
  const listed = (process.env.PATHEXT || ".com;.exe;.bat;.cmd").toLowerCase().split(";");
  return listed.filter((extension) => extension.startsWith("."));
}

function hasProgramExtension(path: Bytes): boolean {
  const lowerCase = toText(path).toLowerCase();
  return programExtensions().some((extension) => lowerCase.endsWith(extension));
}

/**
 * Node drops a final separator, "." or ".." before it asks Windows, so it would describe the link or the file
 * that stands before them. Windows has no execute bits: directories get them, and the files that PATHEXT names.
 */
export function statOnWindows(path: Bytes, follow: boolean): BigIntStats {
  const { name } = splitPath(path);
  const meansDirectory = name === "." || name === ".." || endsWithSeparator(path);
  const stats = (follow || meansDirectory ? statSync : lstatSync)(nodePath(path), { bigint: true });
  if (meansDirectory && !stats.isDirectory()) throw new SystemError("ENOTDIR", "stat", "Not a directory");
  if (!stats.isFile() || hasProgramExtension(path)) stats.mode |= EXECUTE_BITS;
  return stats;
}

/** Node's `access` ignores access control lists, so the file is opened to find out. */
export function mayAccessOnWindows(path: Bytes, access: Access): boolean {
  try {
    const stats = statOnWindows(path, true);
    if (access === Access.Execute) return (stats.mode & EXECUTE_BITS) !== 0n;
    if (access === Access.Read) closeSync(openSync(nodePath(path), constants.O_RDONLY));
    if (access === Access.Write) closeSync(openSync(nodePath(path), constants.O_WRONLY));
    return true;
  } catch (error) {
    const failure = fromNodeError(error, "access");
    // Windows checks permission first, and only then whether another program has locked the file.
    if (failure.code === "EBUSY") return true;
    if (isRefusal(failure)) return false;
    throw failure;
  }
}

/** Windows has no O_NOFOLLOW. */
export function refuseLink(path: Bytes): void {
  if (statOnWindows(path, false).isSymbolicLink())
    throw new SystemError("ELOOP", "open", "Too many levels of symbolic links");
}

/** Runs a call that removes or replaces `path`. The read-only attribute stops that on Windows, and nowhere else. */
export function despiteReadOnly(path: string | Buffer, call: () => void): void {
  try {
    call();
  } catch (error) {
    const stats =
      (error as NodeJS.ErrnoException).code === "EPERM"
        ? lstatSync(path, { throwIfNoEntry: false })
        : undefined;
    if (stats === undefined || stats.isSymbolicLink() || stats.mode & OWNER_WRITE) throw error;
    chmodSync(path, stats.mode | OWNER_WRITE);
    try {
      call();
    } catch (again) {
      chmodSync(path, stats.mode);
      throw again;
    }
  }
}

export function removeOnWindows(path: Bytes, kind: "directory" | "other"): void {
  // Node would drop a final "." or "..", and remove the directory under another name. rmdir(2) refuses both.
  if (/^\.\.?$/.test(splitPath(path).name)) throw new SystemError("EINVAL", "remove", "Invalid argument");
  const plain = nodePath(path);
  // Windows would remove a link to a directory, where -L means the directory itself.
  if (kind === "directory" && lstatSync(plain).isSymbolicLink())
    throw new SystemError("ENOTDIR", "remove", "Not a directory");
  despiteReadOnly(plain, () => (kind === "directory" ? rmdirSync : unlinkSync)(plain));
}

/**
 * A link on Windows is either to a file or to a directory, so the copy follows `original`. Without the right to
 * make symbolic links, a junction serves for an absolute path to a directory.
 */
export function makeLinkOnWindows(path: string | Buffer, target: Bytes, original: string | Buffer): void {
  const toDirectory = existsSync(original) && statSync(original).isDirectory();
  try {
    symlinkSync(nodePath(target), path, toDirectory ? "dir" : "file");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") throw error;
    if (!toDirectory || !isAbsolute(target))
      throw new SystemError(
        "EPERM",
        "symlink",
        "Making a symbolic link needs Developer Mode or an administrator",
      );
    symlinkSync(nodePath(target), path, "junction");
  }
}

/** Node gives every file the owner 0. The name "?" says that the true one is not known. */
export function unknownAccounts(): Accounts {
  const unknown = (): Bytes => "?" as Bytes;
  return { userName: unknown, groupName: unknown, userId: () => undefined, groupId: () => undefined };
}
