// A sorted list of paths below one directory, for the filter's LISTED test. system/filter.ts describes it.
#ifndef TSFIND_PATH_TABLE_H
#define TSFIND_PATH_TABLE_H

#include "addon.h"

// As JavaScript gives it. Each path begins `skip` bytes after its start, and ends in NUL.
struct path_source {
  const char *text;
  const uint32_t *starts;
  size_t length, count;
  int64_t skip;  // negative if there is no table
};

struct path_table;

struct path_source path_source_argument(struct call *call);
// Copies a table, to be released with free(). `prefix_length` is that of its directory. Gives -EINVAL for one that
// is malformed.
int load_path_table(struct path_source source, size_t prefix_length, struct path_table **result);
// `path` is a whole path, of an entry below the table's directory.
bool is_listed(const struct path_table *table, const char *path, size_t length);

#endif
