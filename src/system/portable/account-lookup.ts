// Node cannot ask NSS. The local files answer most questions, and a system tool is asked the rest.

import { readFileSync } from "node:fs";
import { type Bytes, isUtf8, toText } from "../bytes.ts";
import { unsupported } from "../errors.ts";
import { ON_MACOS } from "../platform.ts";
import type { Accounts } from "../system.ts";

type Database = "passwd" | "group";
type Key = Bytes | number;

interface Account {
  readonly name: Bytes;
  readonly id: number;
}

function parseTable(table: string): Account[] {
  return Array.from(table.matchAll(/^([^#+:\n-][^:\n]*):[^:\n]*:(\d+):/gm), (match) => ({
    name: match[1] as Bytes,
    id: Number(match[2]),
  }));
}

function localTable(database: Database): Account[] {
  try {
    return parseTable(readFileSync(`/etc/${database}`, "latin1"));
  } catch {
    return [];
  }
}

function run(program: string, words: string[]): string {
  const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
  const { status, stdout } = spawnSync(program, words, {
    encoding: "latin1",
    stdio: ["ignore", "pipe", "ignore"],
  });
  // getent's status for "no such entry" is 2.
  if (status !== 0 && status !== 2) throw unsupported("getpwnam", "Looking up this user or group");
  return stdout;
}

function askSystem(database: Database, key: Key): Account[] {
  if (typeof key === "string" && !isUtf8(key)) throw unsupported("getpwnam", "A name that is not UTF-8");
  const word = typeof key === "string" ? toText(key) : String(key);
  if (!ON_MACOS) return parseTable(run("/usr/bin/getent", ["--", database, word]));
  const [category, idField] = database === "passwd" ? ["user", "uid"] : ["group", "gid"];
  const answer = run("/usr/bin/dscacheutil", [
    "-q",
    category,
    "-a",
    typeof key === "string" ? "name" : idField,
    word,
  ]);
  const name = /^name: (.*)$/m.exec(answer)?.[1];
  const id = new RegExp(`^${idField}: (-?\\d+)$`, "m").exec(answer)?.[1];
  return name === undefined || id === undefined ? [] : [{ name: name as Bytes, id: Number(id) >>> 0 }];
}

export function portableAccounts(): Accounts {
  const tables: Partial<Record<Database, Account[]>> = {};
  const find = (database: Database, key: Key): Account | undefined => {
    const isWanted = (account: Account): boolean => account.name === key || account.id === key;
    tables[database] ??= localTable(database);
    return tables[database].find(isWanted) ?? askSystem(database, key).find(isWanted);
  };
  return {
    userName: (uid) => find("passwd", uid)?.name,
    groupName: (gid) => find("group", gid)?.name,
    userId: (name) => find("passwd", name)?.id,
    groupId: (name) => find("group", name)?.id,
  };
}
