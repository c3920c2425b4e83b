import type { Primary } from "./primary.ts";

export const execActions: readonly Primary[] = [];
