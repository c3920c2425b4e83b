#include "haul.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { BLOCK_HEADER = 11, ENOUGH_RECORDS = 1024, ENOUGH_MICROS = 2000 };
// A cached folder takes a few microseconds for each record.
enum { SLOW_MICROS = 60, SLOW_MICROS_PER_RECORD = 5 };

struct trip {
  struct haul *haul;
  const struct haul_rules *rules;
  int64_t deadline;
};

static int64_t now_micros(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static long times_blocked(void) {
  struct rusage usage;
  return getrusage(RUSAGE_THREAD, &usage) == 0 ? usage.ru_nvcsw : 0;
}

static char *write_number(char *at, size_t value, int width) {
  while (width-- > 0) *at++ = (char)(value >> 8 * width);
  return at;
}

static unsigned record_type(const char *record) { return (unsigned char)record[0] >> 4; }

static size_t name_length(const char *record) { return (size_t)(record[0] & 15) << 8 | (unsigned char)record[1]; }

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

static void fetch_stats(const struct haul_rules *rules, int folder, struct part *part, uint32_t *words) {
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
      write_stat(folder, name, follow ? 0 : AT_SYMLINK_NOFOLLOW, words);
    *record = cut;
  }
}

static bool add_folder(struct trip *trip, int at, char *path, bool at_marks_end, int depth, int levels);

static bool add_subfolders(struct trip *trip, int folder, size_t next, bool marks_end, int depth, int levels) {
  struct haul *haul = trip->haul;
  for (size_t end = haul->length; next < end;) {
    const char *record = haul->text + next;
    size_t length = name_length(record);
    next += HEADER_LENGTH + length;
    if (record_type(record) != DT_DIR) continue;
    if (levels == 0 || length > NAME_MAX || haul->count >= ENOUGH_RECORDS || now_micros() > trip->deadline)
      return false;
    char name[NAME_MAX + 1];
    *(char *)mempcpy(name, record + HEADER_LENGTH, length) = '\0';
    if (!add_folder(trip, folder, name, marks_end, depth, levels)) return false;
  }
  return true;
}

// Says whether the folder and all below it were added.
static bool add_folder(struct trip *trip, int at, char *path, bool at_marks_end, int depth, int levels) {
  struct haul *haul = trip->haul;
  const struct haul_rules *rules = trip->rules;
  int folder = at_marks_end ? open_on_same_mount(at, path, rules->links) : -1;
  bool marks_end = folder >= 0, whole = false;
  if (folder < 0 && (folder = open_directory(at, path, rules->links)) < 0) return false;

  struct part *part;
  if (read_part(folder, marks_end, &part) == 0 && !part->more && make_room(haul, part, rules->plan != STAT_NONE)) {
    size_t block = haul->length, records = block + BLOCK_HEADER;
    int first = haul->count;
    write_number(write_number(haul->text + block, (size_t)part->count, 2), part->length, 3);
    memcpy(haul->text + records, part->records, part->length);
    if (rules->plan != STAT_NONE && part->count > 0) fetch_stats(rules, folder, part, haul->stats + first * STAT_WORDS);
    haul->length = records + part->length;
    haul->count += part->count;
    whole = depth + 1 < rules->descend_below && add_subfolders(trip, folder, records, marks_end, depth + 1, levels - 1);
    char *rest = write_number(haul->text + block + 5, (size_t)(haul->count - first), 2);
    *write_number(rest, haul->length - records, 3) = whole;
    // At the depth limit nothing more is wanted, so the folders beside this one can follow.
    whole |= depth + 1 >= rules->descend_below;
  }
  close(folder);
  return whole;
}

void fetch_haul(struct haul *haul, const struct haul_rules *rules, char *path, int levels) {
  // Asking the kernel whether a read blocked is worth its two calls only after a slow one.
  static _Thread_local bool was_slow;
  long blocked_before = was_slow ? times_blocked() : 0;
  int64_t started = now_micros();
  int depth = 0;
  for (const char *at = path; *at; at++) depth += *at == '/';
  struct trip trip = {haul, rules, started + ENOUGH_MICROS};
  add_folder(&trip, rules->root, path, rules->on_ext4, depth, levels);
  bool slow = now_micros() - started > SLOW_MICROS + SLOW_MICROS_PER_RECORD * haul->count;
  haul->blocked = slow && was_slow && times_blocked() > blocked_before;
  was_slow = slow;
}
