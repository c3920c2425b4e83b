import { type Bytes, NO_BYTES } from "../system/bytes.ts";

/**
 * A matcher's state after reading a directory's path. A walk moves between directories that share most of their
 * path, so the states of the directories above are kept, and only the rest of the path is read.
 */
export class PrefixStates<State> {
  private readonly read: (state: State, directory: Bytes, from: number) => State;
  private directory = NO_BYTES;
  private state: State;
  /** Prefixes of `directory`, by their length, and the state after each. */
  private readonly lengths = [0];
  private readonly states: State[];

  /** `read` continues from `state` through `directory.slice(from)`. */
  constructor(initial: State, read: (state: State, directory: Bytes, from: number) => State) {
    this.read = read;
    this.state = initial;
    this.states = [initial];
  }

  stateOf(directory: Bytes): State {
    return directory === this.directory ? this.state : this.moveTo(directory);
  }

  private moveTo(directory: Bytes): State {
    const { lengths, states } = this;
    let length = lengths[lengths.length - 1] as number;
    while (length > 0 && !sharePrefix(directory, this.directory, length)) {
      lengths.pop();
      states.pop();
      length = lengths[lengths.length - 1] as number;
    }
    let state = states[states.length - 1] as State;
    if (length < directory.length) {
      state = this.read(state, directory, length);
      lengths.push(directory.length);
      states.push(state);
    }
    this.directory = directory;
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
