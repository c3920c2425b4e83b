#include "haul.h"
#include "pool.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK_HEADER = 11, ENOUGH_RECORDS = 1024, ENOUGH_LEVELS = 64 };
// A cached directory takes a few microseconds for each record.
enum { SLOW_MICROS = 60, SLOW_MICROS_PER_RECORD = 5 };

struct trip {
  struct haul *haul;
  const struct haul_rules *rules;
  int64_t deadline;
  int deepest;
  char path[PATH_MAX];  // from the root to the directory in hand
};

// The nearest open directory above the one in hand. Opening by one name is quickest, but takes a
// descriptor for each level.
struct anchor {
  int directory;
  size_t path_end;
  bool marks_end;
  int spare_levels;
};

static char *write_number(char *at, size_t value, int width) {
  while (width-- > 0) *at++ = (char)(value >> 8 * width);
  return at;
}

static bool make_room(struct haul *haul, const struct part *part, bool for_stats) {
  size_t length = haul->length + BLOCK_HEADER + part->length;
  if (length > haul->room) {
    char *text = realloc(haul->text, length + haul->room);
    if (!text) return false;
    haul->text = text;
    haul->room += length;
  }
  int count = haul->count + part->count;
  if (for_stats && count > haul->stats_room) {
    uint32_t *stats = realloc(haul->stats, (size_t)(count + haul->stats_room) * STAT_WORDS * sizeof *stats);
    if (!stats) return false;
    haul->stats = stats;
    haul->stats_room += count;
  }
  return true;
}

static void fetch_stats(const struct haul_rules *rules, int directory, struct part *part, uint32_t *words) {
  bool follow = rules->links == FOLLOW_ALL;
  char *record = part->records;
  for (int left = part->count; left > 0; left--, words += STAT_WORDS) {
    unsigned type = record_type(record);
    char *name = record + HEADER_LENGTH;
    record = name + name_length(record);
    char cut = *record;
    *record = '\0';
    words[0] = 0;
    if (rules->plan == STAT_ALL || type == DT_DIR || type == DT_UNKNOWN || (follow && type == DT_LNK))
      write_stat(directory, name, follow ? 0 : AT_SYMLINK_NOFOLLOW, words);
    *record = cut;
  }
}

static bool add_directory(struct trip *trip, struct anchor anchor, size_t path_end, int depth);

static bool add_subdirectories(struct trip *trip, struct anchor anchor, size_t path_end, int depth, size_t next) {
  struct haul *haul = trip->haul;
  for (size_t end = haul->length; next < end;) {
    const char *record = haul->text + next;
    size_t length = name_length(record);
    next += HEADER_LENGTH + length;
    if (record_type(record) != DT_DIR) continue;
    if (depth > trip->deepest || path_end + length + 1 >= sizeof trip->path) return false;
    if (haul->count >= ENOUGH_RECORDS || now_micros() > trip->deadline) return false;
    memcpy(trip->path + path_end, record + HEADER_LENGTH, length);
    if (!add_directory(trip, anchor, path_end + length, depth)) return false;
  }
  return true;
}

// Writes the directory's records, after room for its header. False if it is large, or anything fails.
static bool add_records(struct haul *haul, const struct haul_rules *rules, int directory, bool marks_end) {
  struct part *part;
  if (read_part(directory, marks_end, &part) < 0 || part->more) return false;
  if (!make_room(haul, part, rules->plan != STAT_NONE)) return false;
  char *block = haul->text + haul->length;
  write_number(write_number(block, (size_t)part->count, 2), part->length, 3);
  memcpy(block + BLOCK_HEADER, part->records, part->length);
  if (rules->plan != STAT_NONE && part->count > 0)
    fetch_stats(rules, directory, part, haul->stats + haul->count * STAT_WORDS);
  haul->length += BLOCK_HEADER + part->length;
  haul->count += part->count;
  return true;
}

// Adds the directory whose path ends at `path_end`, and says whether all below it was added too.
static bool add_directory(struct trip *trip, struct anchor anchor, size_t path_end, int depth) {
  struct haul *haul = trip->haul;
  const struct haul_rules *rules = trip->rules;
  char *path = trip->path + anchor.path_end;
  trip->path[path_end] = '\0';
  int directory = anchor.marks_end ? open_on_same_mount(anchor.directory, path, rules->links) : -1;
  bool marks_end = directory >= 0;
  if (directory < 0 && (directory = open_directory(anchor.directory, path, rules->links)) < 0) return false;
  trip->path[path_end++] = '/';

  size_t block = haul->length, records = block + BLOCK_HEADER;
  int first = haul->count;
  bool added = add_records(haul, rules, directory, marks_end), at_limit = depth + 1 >= rules->descend_below;
  bool stays_open = added && anchor.spare_levels > 0;
  if (stays_open) anchor = (struct anchor){directory, path_end, marks_end, anchor.spare_levels - 1};
  else close(directory);
  if (!added) return false;
  bool whole = !at_limit && add_subdirectories(trip, anchor, path_end, depth + 1, records);
  if (stays_open) close(directory);
  char *rest = write_number(haul->text + block + 5, (size_t)(haul->count - first), 2);
  *write_number(rest, haul->length - records, 3) = whole;
  // At the depth limit nothing more is wanted, so the directories beside this one can follow.
  return whole || at_limit;
}

void fetch_haul(struct haul *haul, const struct haul_rules *rules, const char *path, int levels, int micros) {
  // Asking the kernel whether a read blocked is worth its two calls only after a slow one.
  static _Thread_local bool was_slow;
  long blocked_before = was_slow ? times_blocked() : 0;
  int64_t started = now_micros();
  int depth = 0;
  for (const char *at = path; *at; at++) depth += *at == '/';
  struct trip trip;
  trip.haul = haul;
  trip.rules = rules;
  trip.deadline = started + micros;
  trip.deepest = depth + ENOUGH_LEVELS;
  size_t length = strlen(path);
  if (length == 0 || length >= sizeof trip.path) return;
  memcpy(trip.path, path, length);
  add_directory(&trip, (struct anchor){rules->root, 0, rules->on_ext4, levels - 1}, length - 1, depth);
  bool slow = now_micros() - started > SLOW_MICROS + SLOW_MICROS_PER_RECORD * haul->count;
  haul->blocked = slow && was_slow && times_blocked() > blocked_before;
  was_slow = slow;
}
