// Runs a filter program on one entry. TypeScript compiles the program; system/filter.ts describes it.
#ifndef TSFIND_FILTER_H
#define TSFIND_FILTER_H

#include "files.h"

enum verdict { DROP = 0, KEEP = 1, EMIT = 2, PRUNE = 4, HAND_BACK = KEEP | PRUNE };

enum answer { NO, YES, UNKNOWN };

// An automaton's first states are the three answers, at which it stops.
enum { START_STATE = 3 };

struct automaton {
  const uint8_t *columns, *rows;
  size_t width;
};

static inline enum answer answer_at_end(struct automaton automaton, unsigned state) {
  return state < START_STATE ? state : automaton.rows[state * automaton.width];
}

struct instruction {
  uint32_t operation;
  uint32_t next[3];  // by answer; each leads to an earlier instruction, so every run ends
  uint32_t operands[4];
};

struct filter {
  struct instruction *instructions;  // the last one runs first
  size_t count;
  uint8_t *tables;
  size_t tables_length;
};

enum { CACHED_PREFIXES = 16 };

// The entry in hand. One serves a whole task, so that what depends only on the directory is worked out once.
struct candidate {
  const char *path;
  size_t root_length, name_start, length;
  unsigned type;
  uint32_t depth;
  const struct ignore_state *ignore;
  const struct path_table *paths;
  // Fills `stat` at most once for each entry, and says whether that worked.
  bool (*fetch_stat)(struct candidate *);
  // Opens the entry for reading, in a way that never blocks. Negative on failure.
  int (*open_file)(struct candidate *);
  uint32_t stat[STAT_WORDS];
  // Both are cleared by `change_directory`.
  bool searchable;
  struct {
    const struct instruction *instruction;
    uint8_t state;
  } prefixes[CACHED_PREFIXES];
};

// Whether `run_filter` is sure to end, and to stay inside the program's memory.
bool check_filter(const struct filter *filter);
void change_directory(struct candidate *candidate);
enum verdict run_filter(const struct filter *filter, struct candidate *candidate);

#endif
