import type { Accounts } from "./system.ts";

function remembered<Key, Value>(lookUp: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, lookUp(key));
    return known.get(key) as Value;
  };
}

/** Caches the look-ups: each may cross the network, and a tree has few distinct owners. */
export function cachedAccounts(accounts: Accounts): Accounts {
  return {
    userName: remembered(accounts.userName),
    groupName: remembered(accounts.groupName),
    userId: remembered(accounts.userId),
    groupId: remembered(accounts.groupId),
  };
}
