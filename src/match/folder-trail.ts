import { type Bytes, NO_BYTES } from "../system/bytes.ts";

/**
 * A matcher's state after reading a folder's path. A walk moves between folders that share most of their
 * path, so the states of the folders above are kept, and only the rest of the path is read.
 */
export class FolderTrail<State> {
  private readonly read: (state: State, folder: Bytes, from: number) => State;
  private folder = NO_BYTES;
  private state: State;
  /** Prefixes of `folder`, by their length, and the state after each. */
  private readonly lengths = [0];
  private readonly states: State[];

  /** `read` goes on from `state` through `folder.slice(from)`. */
  constructor(initial: State, read: (state: State, folder: Bytes, from: number) => State) {
    this.read = read;
    this.state = initial;
    this.states = [initial];
  }

  stateOf(folder: Bytes): State {
    return folder === this.folder ? this.state : this.moveTo(folder);
  }

  private moveTo(folder: Bytes): State {
    const { lengths, states } = this;
    let length = lengths[lengths.length - 1] as number;
    while (length > 0 && !sharePrefix(folder, this.folder, length)) {
      lengths.pop();
      states.pop();
      length = lengths[lengths.length - 1] as number;
    }
    let state = states[states.length - 1] as State;
    if (length < folder.length) {
      state = this.read(state, folder, length);
      lengths.push(folder.length);
      states.push(state);
    }
    this.folder = folder;
    this.state = state;
    return state;
  }
}

function sharePrefix(a: Bytes, b: Bytes, length: number): boolean {
  // Siblings mostly differ just before their slash. Comparing slices is quicker than a loop over the rest.
  if (length > a.length || (length > 1 && a.charCodeAt(length - 2) !== b.charCodeAt(length - 2)))
    return false;
  return a.slice(0, length) === b.slice(0, length);
}
