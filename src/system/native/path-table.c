#include "path-table.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

struct path_table {
  size_t prefix_length, count;
  const char *paths[];  // their text follows them
};

struct path_source path_source_argument(struct call *call) {
  struct path_source source = {0};
  source.text = buffer_argument(call, 0, &source.length);
  source.starts = sized_words_argument(call, 0, &source.count);
  source.skip = integer_argument(call, -1, INT_MAX);
  return source;
}

int load_path_table(struct path_source source, size_t prefix_length, struct path_table **result) {
  *result = NULL;
  if (source.skip < 0) return 0;
  size_t size = 0;
  for (size_t index = 0; index < source.count; index++) {
    size_t start = source.starts[index] + (size_t)source.skip;
    const char *end = start < source.length ? memchr(source.text + start, 0, source.length - start) : NULL;
    if (!end) return -EINVAL;
    size += (size_t)(end - source.text) - start + 1;
  }
  struct path_table *table = malloc(sizeof *table + source.count * sizeof *table->paths + size);
  if (!table) return -ENOMEM;
  *table = (struct path_table){prefix_length, source.count};
  char *next = (char *)(table->paths + source.count);
  for (size_t index = 0; index < source.count; index++) {
    table->paths[index] = next;
    next = stpcpy(next, source.text + source.starts[index] + source.skip) + 1;
  }
  *result = table;
  return 0;
}

// The first path that starts with `length` bytes of `path`, or NULL.
static const char *first_starting_with(const struct path_table *table, const char *path, size_t length) {
  size_t low = 0;
  for (size_t high = table->count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (strncmp(table->paths[middle], path, length) < 0) low = middle + 1;
    else high = middle;
  }
  return low < table->count && strncmp(table->paths[low], path, length) == 0 ? table->paths[low] : NULL;
}

bool is_listed(const struct path_table *table, const char *path, size_t length) {
  path += table->prefix_length;
  length -= table->prefix_length;
  for (size_t end = 0; end < length; end++) {
    if (path[end] != '/') continue;
    const char *found = first_starting_with(table, path, end);
    if (!found) return false;
    if (found[end] == '\0') return true;
  }
  return first_starting_with(table, path, length) != NULL;
}
