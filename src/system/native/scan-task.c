// Runs one task of a scan: filters its records and descends from them, depth first, until its time or its
// room for output is used up.
#include "scan.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// For a thread whose descriptors take nothing from the process's limit.
enum { OWN_LEVELS = 16 };
// Waking an idle thread costs about this much, so a task runs this long before it makes way for one.
enum { LEAST_MICROS = 100 };
// A cached entry takes a few microseconds.
enum { SLOW_MICROS = 60, SLOW_MICROS_PER_RECORD = 5 };
enum { STATS_BETWEEN_CLOCKS = 8, RECORDS_BETWEEN_CLOCKS = 256, NOT_OPEN = -1, CANNOT_OPEN = -2 };

// A directory that the task is in, with a reference to it and to its listing.
struct frame {
  struct directory *directory;
  struct listing *listing;
  size_t position, end;
  int descriptor;
  bool marks_end;
};

struct walk {
  struct candidate entry;  // first, for `fetch_stat`
  struct scan *scan;
  const struct scan_settings *settings;
  enum { NOT_FETCHED, FETCHED, FAILED } stat_state;
  struct stream stream;
  int frame_count, open_count, levels;
  bool asks;        // about the innermost frame
  int until_clock;  // counts work down to the next look at the clock
  int records_seen;
  struct frame frames[MAX_DEPTH + 1];
  char path[MAX_PREFIX + MAX_NAME + 2];
};

static unsigned hash_name(const char *name, size_t length) {
  const uint8_t *bytes = (const uint8_t *)name;
  return (bytes[0] * 131u + bytes[length / 2] * 37u + bytes[length - 1] * 11u + (unsigned)length * 293u) % 2048;
}

void index_names(struct name_set *set) {
  for (size_t at = 0, length; at < set->length; at += length + 1) {
    if ((length = strlen(set->names + at)) == 0) continue;
    unsigned hash = hash_name(set->names + at, length);
    set->hashes[hash / 8] |= (uint8_t)(1 << hash % 8);
  }
}

static bool has_name(const struct name_set *set, const char *name, size_t length) {
  unsigned hash = hash_name(name, length);
  if (!(set->hashes[hash / 8] >> hash % 8 & 1)) return false;
  for (size_t at = 0, own; at < set->length; at += own + 1)
    if ((own = strlen(set->names + at)) == length && memcmp(set->names + at, name, length) == 0) return true;
  return false;
}

static struct frame *innermost(struct walk *walk) { return &walk->frames[walk->frame_count - 1]; }

static void close_frame(struct walk *walk, struct frame *frame) {
  if (frame->descriptor < 0) return;
  close(frame->descriptor);
  frame->descriptor = NOT_OPEN;
  walk->open_count--;
}

// Opens the directory whose path ends at `path_end`, from the nearest one above it that is open.
static int open_path(struct walk *walk, size_t path_end, bool *marks_end) {
  const struct scan_settings *settings = walk->settings;
  for (struct frame *frame = walk->frames; walk->open_count >= walk->levels; frame++) close_frame(walk, frame);
  int above = walk->frame_count - 1;
  while (above >= 0 && walk->frames[above].descriptor < 0) above--;
  const struct frame *anchor = above >= 0 ? &walk->frames[above] : NULL;
  int at = anchor ? anchor->descriptor : settings->root;
  char *path = walk->path + (anchor ? anchor->directory->prefix_length : settings->root_length);
  enum links links = settings->follow ? FOLLOW_ALL : FOLLOW_NONE;
  char cut = walk->path[path_end];
  walk->path[path_end] = '\0';
  int descriptor = (anchor ? anchor->marks_end : settings->marks_end) ? open_on_same_mount(at, path, links) : -1;
  *marks_end = descriptor >= 0;
  if (descriptor < 0) descriptor = open_directory(at, path, links);
  walk->path[path_end] = cut;
  return descriptor;
}

static int innermost_descriptor(struct walk *walk) {
  struct frame *frame = innermost(walk);
  size_t length = frame->directory->prefix_length;
  if (length == walk->settings->root_length) return walk->settings->root;
  if (frame->descriptor == NOT_OPEN) {
    int descriptor = open_path(walk, length - 1, &frame->marks_end);
    frame->descriptor = descriptor < 0 ? CANNOT_OPEN : descriptor;
    walk->open_count += descriptor >= 0;
  }
  return frame->descriptor;
}

static bool fetch_stat(struct candidate *entry) {
  struct walk *walk = (struct walk *)entry;
  if (walk->stat_state == NOT_FETCHED) {
    int at = innermost_descriptor(walk), flags = walk->settings->follow ? 0 : AT_SYMLINK_NOFOLLOW;
    bool fetched = at >= 0 && write_stat(at, entry->path + entry->name_start, flags, entry->stat) == 0;
    walk->stat_state = fetched ? FETCHED : FAILED;
    walk->until_clock -= RECORDS_BETWEEN_CLOCKS / STATS_BETWEEN_CLOCKS;
  }
  return walk->stat_state == FETCHED;
}

static int open_file(struct candidate *entry) {
  struct walk *walk = (struct walk *)entry;
  int at = innermost_descriptor(walk);
  walk->until_clock = 0;
  return at < 0 ? at : open_for_reading(at, entry->path + entry->name_start, walk->settings->follow);
}

static const uint32_t *fetched_stat(const struct walk *walk) {
  return walk->stat_state == FETCHED ? walk->entry.stat : NULL;
}

static bool tracks_identities(const struct scan_settings *settings) { return settings->finds_loops || settings->one_device; }

static bool is_same_file(const struct identity *identity, const uint32_t *stat) {
  return memcmp(identity, stat + STAT_INODE, sizeof *identity) == 0;
}

// Whether the entry is on another device than the root, or is a directory that the walk is already in.
static bool leaves_tree(struct walk *walk) {
  const uint32_t *stat = walk->entry.stat;
  const struct directory *above = innermost(walk)->directory;
  bool may_loop = walk->settings->finds_loops && walk->entry.type == DT_DIR;
  for (; above->parent; above = above->parent)
    if (may_loop && is_same_file((const struct identity *)(above->stat + STAT_INODE), stat)) return true;
  for (size_t index = 0; may_loop && index < above->lineage_count; index++)
    if (is_same_file(&above->lineage[index], stat)) return true;
  return walk->settings->one_device && memcmp(above->lineage->device, stat + STAT_DEVICE, sizeof above->lineage->device);
}

// Settles the entry's type, and runs the filter.
static enum verdict judge(struct walk *walk) {
  const struct scan_settings *settings = walk->settings;
  struct candidate *entry = &walk->entry;
  // A listing gives the type of the file under a mount point, not of the one mounted there.
  bool needs_stat = entry->type == DT_DIR
                        ? tracks_identities(settings)
                        : entry->type == DT_UNKNOWN || (entry->type == DT_LNK && settings->follow) ||
                              has_name(&settings->mount_names, entry->path + entry->name_start, entry->length - entry->name_start);
  if (needs_stat) {
    bool is_unchecked_link = settings->follow && !settings->finds_loops && entry->type != DT_DIR;
    if (!fetch_stat(entry)) {
      bool stands_for_itself = is_unchecked_link && entry->type == DT_LNK && innermost_descriptor(walk) >= 0;
      return stands_for_itself ? run_filter(&settings->filter, entry) : HAND_BACK;
    }
    entry->type = entry->stat[STAT_MODE] >> 12 & 15;
    if (is_unchecked_link && entry->type == DT_DIR) return HAND_BACK;
    if (tracks_identities(settings) && leaves_tree(walk)) return HAND_BACK;
  }
  return run_filter(&settings->filter, entry);
}

static void focus(struct walk *walk) {
  const struct directory *directory = innermost(walk)->directory;
  walk->entry.name_start = directory->prefix_length;
  walk->entry.depth = directory->depth + 1;
  walk->entry.ignore = directory->ignore;
  walk->entry.paths = directory->paths;
  change_directory(&walk->entry);
}

static void pop_frame(struct walk *walk) {
  struct frame *frame = innermost(walk);
  close_frame(walk, frame);
  release_listing(frame->listing);
  release_directory(frame->directory);
  if (--walk->frame_count > 0) focus(walk);
}

bool needs_question(const struct scan_settings *settings, const char *records, size_t size) {
  if (settings->asks_of_entries) return size > 0;
  if (!settings->asks_of_subdirectories && settings->marker_names.length == 0) return false;
  for (size_t at = 0, length; at < size; at += HEADER_LENGTH + length) {
    const char *record = records + at;
    length = name_length(record);
    if (settings->asks_of_subdirectories && record_type(record) == DT_DIR) return true;
    if (has_name(&settings->marker_names, record + HEADER_LENGTH, length)) return true;
  }
  return false;
}

static struct directory *directory_for_entry(struct walk *walk) {
  const struct candidate *entry = &walk->entry;
  struct directory *parent = innermost(walk)->directory;
  const char *name = entry->path + entry->name_start;
  size_t length = entry->length - entry->name_start;
  struct directory *directory = new_directory(parent, name, length, tracks_identities(walk->settings) ? sizeof entry->stat : 0);
  if (!directory) return NULL;
  if (directory->stat) memcpy(directory->stat, entry->stat, sizeof entry->stat);
  if (!parent->ignore || descend_rules(parent->ignore, name, length, &directory->ignore)) return directory;
  release_directory(directory);
  return NULL;
}

// Reads the directory that the entry is, and makes it the innermost frame. False if it is left to JavaScript.
static bool push_frame(struct walk *walk) {
  const struct candidate *entry = &walk->entry;
  if (entry->depth >= MAX_DEPTH || entry->length >= MAX_PREFIX) return false;
  struct frame frame = {0};
  walk->until_clock = 0;
  if ((frame.descriptor = open_path(walk, entry->length, &frame.marks_end)) < 0) return false;
  frame.listing = read_listing(walk->settings, frame.descriptor, frame.marks_end);
  if (frame.listing && (frame.directory = directory_for_entry(walk))) {
    frame.end = frame.listing->length;
    walk->frames[walk->frame_count++] = frame;
    walk->open_count++;
    return true;
  }
  release_listing(frame.listing);
  close(frame.descriptor);
  return false;
}

static void emit(struct walk *walk) {
  if (walk->settings->sums_blocks) {
    if (fetch_stat(&walk->entry)) write_blocks(&walk->stream, walk->entry.depth, walk->entry.stat + STAT_BLOCKS);
    return;
  }
  bool slash = walk->settings->slash_after_directory && walk->entry.type == DT_DIR;
  write_output(&walk->stream, walk->path, walk->entry.length, slash, walk->settings->terminator);
}

// Writes what the verdict asks for, of the directory that has just become the innermost frame.
static void begin_frame(struct walk *walk, enum verdict verdict, bool announced) {
  struct frame *frame = innermost(walk);
  struct directory *directory = frame->directory;
  walk->asks = needs_question(walk->settings, frame->listing->records, frame->listing->length);
  if (walk->asks) directory->ticket = ++walk->scan->last_ticket;
  if (verdict & EMIT && !(verdict & KEEP)) emit(walk);
  if (verdict & KEEP || walk->asks || announced) {
    move_to(&walk->stream, directory->parent);
    write_entering(&walk->stream, directory, verdict & KEEP ? VISIT : ENTER, verdict & KEEP ? fetched_stat(walk) : directory->stat);
  }
  walk->path[walk->entry.length] = '/';
  focus(walk);
}

static bool may_enter(struct walk *walk, enum verdict *verdict, bool approved) {
  if (walk->entry.type != DT_DIR || walk->entry.depth >= walk->settings->max_depth) return false;
  if (innermost(walk)->listing->kind != NAMES_WITH_APPROVALS) return !(*verdict & PRUNE);
  if (!approved && !(*verdict & PRUNE)) *verdict = KEEP;
  return approved && !(tracks_identities(walk->settings) && (!fetch_stat(&walk->entry) || leaves_tree(walk)));
}

static void take_record(struct walk *walk) {
  struct frame *frame = innermost(walk);
  struct candidate *entry = &walk->entry;
  const char *record = frame->listing->records + frame->position, *name = record + HEADER_LENGTH;
  size_t length = name_length(record);
  bool approved = record_type(record) == APPROVED, is_path = frame->listing->kind == PATHS;
  unsigned listed_type = approved ? DT_DIR : record_type(record);
  frame->position += HEADER_LENGTH + length;
  memcpy(walk->path + entry->name_start, name, length);
  walk->path[entry->length = entry->name_start + length] = '\0';
  entry->type = listed_type;
  walk->stat_state = NOT_FETCHED;

  enum verdict verdict = is_path ? DROP : judge(walk);
  // An entry that the exclusions may leave out has PRUNE in its verdict.
  bool admitted = !(verdict & PRUNE);
  bool enters = is_path ? !tracks_identities(walk->settings) || fetch_stat(entry) : may_enter(walk, &verdict, approved);
  if (is_path && !enters) verdict = KEEP;
  // Reading a directory changes its access time, so its metadata is taken first.
  enum stat_plan plan = walk->settings->stats;
  if (verdict & KEEP && (plan == STAT_KEPT || (plan == STAT_DIRECTORIES && enters))) fetch_stat(entry);
  if (verdict & KEEP) write_admitted(&walk->stream, admitted);
  if (enters) {
    if (walk->stat_state != FAILED && push_frame(walk)) return begin_frame(walk, verdict, is_path);
    verdict = KEEP;
    write_admitted(&walk->stream, admitted);
  }
  if (verdict & KEEP) {
    move_to(&walk->stream, frame->directory);
    write_stat_record(&walk->stream, fetched_stat(walk));
    write_record(&walk->stream, listed_type, name, length);
  } else if (verdict & EMIT) {
    emit(walk);
  }
}

static void walk_frames(struct walk *walk, int64_t started, int micros) {
  while (walk->frame_count > 0 && !walk->asks) {
    if (innermost(walk)->position == innermost(walk)->end) {
      pop_frame(walk);
      continue;
    }
    if (walk->stream.length > ENOUGH_TEXT || walk->stream.stat_count > ENOUGH_STATS) return;
    if (walk->until_clock-- <= 0 && walk->records_seen > 0) {
      walk->until_clock = RECORDS_BETWEEN_CLOCKS;
      if (now_micros() - started > (walk->scan->wants_tasks ? LEAST_MICROS : micros)) return;
    }
    walk->records_seen++;
    take_record(walk);
  }
}

// Turns the open frames into tasks, and moves the stream off the stack. False when there is no memory.
static bool save_result(struct walk *walk, struct task_result *result) {
  for (int index = 0; index < walk->frame_count; index++) {
    struct frame *frame = &walk->frames[index];
    if (frame->position == frame->end) continue;
    enum task_state state = walk->asks && frame == innermost(walk) ? ASKING : WAITING;
    struct task *task = new_task(state, frame->directory, frame->listing, frame->position, frame->end);
    if (!task) return false;
    task->next = result->rest;
    result->rest = task;
  }
  struct stream stream = walk->stream;
  size_t stats_size = stream.stat_count * STAT_WORDS * sizeof *stream.stats;
  if (stream.length == 0) return true;
  if (!(stream.stats = malloc(stats_size + stream.length))) return false;
  memcpy(stream.stats, walk->stream.stats, stats_size);
  stream.text = memcpy((char *)stream.stats + stats_size, walk->stream.text, stream.length);
  result->stream = stream;
  return true;
}

static bool is_skipped(const struct directory *directory) {
  while (directory && !directory->skipped) directory = directory->parent;
  return directory != NULL;
}

struct task_result run_task(struct scan *scan, const struct task *task, int micros) {
  struct task_result result = {.state = FINISHED};
  if (is_skipped(task->directory)) return result;
  // Asking the kernel whether a read blocked is worth its two calls only after a slow task.
  static _Thread_local bool was_slow;
  long blocked_before = was_slow ? times_blocked() : 0;
  int64_t started = now_micros();

  // Set field by field: clearing the buffers would cost more than a small task does.
  char text[TEXT_ROOM];
  uint32_t stats[STATS_ROOM * STAT_WORDS];
  struct walk walk;
  walk.entry.path = walk.path;
  walk.entry.root_length = scan->settings.root_length;
  walk.entry.fetch_stat = fetch_stat;
  walk.entry.open_file = open_file;
  walk.scan = scan;
  walk.settings = &scan->settings;
  walk.stream = (struct stream){.text = text, .stats = stats, .admitted = UNKNOWN};
  walk.levels = thread_has_own_table() ? OWN_LEVELS : scan->levels;
  walk.open_count = walk.records_seen = 0;
  walk.until_clock = RECORDS_BETWEEN_CLOCKS;
  walk.asks = false;
  walk.frame_count = 1;
  walk.frames[0] = (struct frame){hold_directory(task->directory), task->listing, task->start, task->end, NOT_OPEN, false};
  task->listing->references++;
  write_prefix(task->directory, NULL, walk.path);
  focus(&walk);

  walk_frames(&walk, started, micros);
  if (!save_result(&walk, &result)) {
    for (struct task *next; result.rest; result.rest = next) {
      next = result.rest->next;
      free_task(result.rest);
    }
    release_directory(walk.stream.first);
    release_directory(walk.stream.last);
    result.state = UNFILTERED;
  }
  while (walk.frame_count > 0) pop_frame(&walk);
  bool slow = now_micros() - started > SLOW_MICROS + SLOW_MICROS_PER_RECORD * walk.records_seen;
  result.blocked = slow && was_slow && times_blocked() > blocked_before;
  was_slow = slow;
  return result;
}
