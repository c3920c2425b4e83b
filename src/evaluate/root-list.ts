// Reads the roots of -files0-from, lazily as the walk needs them, and those of -files-from.
import { openSync } from "node:fs";
import type { Context } from "../primaries/context.ts";
import { type Bytes, toBuffer } from "../system/bytes.ts";
import { closeQuietly, readSome } from "../system/descriptor-io.ts";
import { InputError } from "../system/errors.ts";
import { fromNodeError } from "../system/node-errors.ts";
import { readPathLines } from "../system/path-list.ts";
import { quote } from "../system/quote.ts";
import { detachInput, isInputStream, isStandardInput, reopenInputPipe } from "../system/standard-input.ts";

const CHUNK_SIZE = 64 * 1024;
const LONGEST_ROOT = 1024 * 1024;

/** After a failed read the last name may be truncated, and so name another file. It is dropped. */
function* namesIn(descriptor: number, source: string, context: Context): Generator<Bytes> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  let count = 0;
  for (let rest = "", atEnd = false; !atEnd; ) {
    if (rest.length > LONGEST_ROOT)
      return context.fail(`${source}: name ${count + 1} is too long; a NUL must end each`);
    context.flush();
    let chunk: string;
    try {
      chunk = buffer.toString("latin1", 0, readSome(descriptor, buffer));
    } catch (error) {
      return context.fail(`cannot read ${source}: ${fromNodeError(error, "read").message}`);
    }
    atEnd = chunk === "";
    const names = (rest + chunk).split("\0");
    if (!atEnd || rest === "") rest = names.pop() as string;
    for (const name of names) {
      count++;
      if (name === "") context.fail(`${source}: name ${count} is empty`);
      else yield name as Bytes;
    }
  }
}

function linesIn(descriptor: number, source: string, { changesTree, host }: Context): Bytes[] {
  return readPathLines(descriptor, source, { files: host.system, mayGuess: !changesTree });
}

/**
 * Opens the list at once, so that a missing one is refused before anything runs. A command would inherit a
 * list on stdin and could consume roots or part of one. So commands get an empty stdin, and the
 * list is read through another descriptor or, if stdin cannot be reopened, read whole beforehand.
 */
export function readRoots(file: Bytes, context: Context): Iterable<Bytes> {
  const source = file === "-" ? "standard input" : quote(file);
  const isInput = isStandardInput(file);
  const isShared = isInput && context.settings.runsCommands === true;
  const reopened = isShared ? reopenInputPipe() : undefined;
  let descriptor: number;
  try {
    descriptor =
      reopened ?? (file === "-" || (isInput && isInputStream()) ? 0 : openSync(toBuffer(file), "r"));
  } catch (error) {
    throw new InputError(`cannot read ${source}: ${fromNodeError(error, "open").message}`);
  }
  if (descriptor !== 0) context.onFinish(() => closeQuietly(descriptor));
  const { rootsAreLines } = context.settings;
  const names = rootsAreLines ? linesIn(descriptor, source, context) : namesIn(descriptor, source, context);
  if (!isShared) return names;
  const roots = reopened === undefined ? [...names] : names;
  detachInput();
  return roots;
}
