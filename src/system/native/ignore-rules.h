// Runs the rules of ignore files, which TypeScript has parsed into tables. system/filter.ts describes them.
#ifndef TSFIND_IGNORE_RULES_H
#define TSFIND_IGNORE_RULES_H

#include "addon.h"

#include <stdatomic.h>

enum rule_match { NO_RULE, IGNORING_RULE, NEGATED_RULE };
enum { MAX_PLACES = 256 };

struct rule_table;

// A node of one table. A rule of a lower layer beats any rule of a higher one.
struct place {
  const struct rule_table *table;
  uint32_t layer, node;
};

// The rules in force in one directory, in the order of their layers. NULL stands for no rules.
struct ignore_state {
  atomic_int references;
  int count;
  struct place places[];
};

// Copies and indexes a table, to be released with free(). Gives -EINVAL for one that is malformed.
int load_rule_table(const uint32_t *words, size_t length, struct rule_table **result);
bool has_node(const struct rule_table *table, uint32_t node);

// These two give false when there is no room for the result.
bool make_ignore_state(const struct place *places, int count, struct ignore_state **result);
bool descend_rules(struct ignore_state *state, const char *name, size_t length, struct ignore_state **result);
void release_ignore_state(struct ignore_state *state);

enum rule_match match_rules(const struct ignore_state *state, const char *name, size_t length, bool is_directory);

#endif
