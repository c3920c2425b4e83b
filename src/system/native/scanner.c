// What JavaScript calls to run a scan. Everything that it passes in is checked here. scanner.ts wraps these.
#include "scan.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The words of the settings, of what a read gives, and of a question.
enum { FOLLOW, FINDS_LOOPS, ONE_DEVICE, SLASH_AFTER_DIRECTORY, SORTS_BY_NAME, ASKS_OF_SUBDIRECTORIES, ASKS_OF_ENTRIES, TERMINATOR, STAT_PLAN, ROOT_LENGTH, DEPTH_LIMIT, SUMS_BLOCKS, MOST_ENTRIES, BY_INODE_ABOVE, SETTING_WORDS };
enum { STAT_COUNT, ENDS, HAS_QUESTION, TASKS_RUN, TASKS_BLOCKED, STATUS_WORDS };
enum { OWN_TICKET, ANCHOR_TICKET, PATH_LENGTH, RECORD_COUNT, QUESTION_WORDS };
// The words that describe a submitted directory: these, then its identities, then its places.
enum { DEPTH, LISTING_KIND, LINEAGE_COUNT, PLACE_COUNT, DESCRIPTION_WORDS };
enum { NO_TERMINATOR = 256, IDENTITY_WORDS = 4, PLACE_WORDS = 3 };

static const napi_type_tag SCAN_TAG = {0x747366696e642073, 0x63616e0000000001};

static void free_memory(struct scan *scan) {
  for (size_t index = 0; index < scan->table_count; index++) free(scan->tables[index]);
  free(scan->tables);
  free(scan->settings.filter.instructions);
  free(scan->settings.filter.tables);
  free(scan->settings.mount_names.names);
  free(scan->settings.marker_names.names);
  free(scan->chunk.stats);
}

static void stop(struct scan *scan) {
  if (scan->settings.root < 0) return;
  free_queue(scan);
  free_memory(scan);
  close(scan->settings.root);
  scan->settings.root = -1;
}

static void finalize(napi_env env, void *scan, void *hint) {
  (void)env, (void)hint;
  stop(scan);
  free(scan);
}

static struct scan *scan_argument(struct call *call) {
  struct scan *scan = external_argument(call, &SCAN_TAG);
  if (!scan || scan->settings.root < 0) reject(call, "a running scan");
  return scan;
}

static void *copy_of(const void *memory, size_t size) {
  void *copy = malloc(size);
  return copy ? memcpy(copy, memory, size) : NULL;
}

static struct scan_settings settings_from(const uint32_t *words) {
  return (struct scan_settings){
      .root_length = words[ROOT_LENGTH],
      .follow = words[FOLLOW],
      .finds_loops = words[FINDS_LOOPS],
      .one_device = words[ONE_DEVICE],
      .slash_after_directory = words[SLASH_AFTER_DIRECTORY],
      .sorts_by_name = words[SORTS_BY_NAME],
      .sums_blocks = words[SUMS_BLOCKS],
      .asks_of_subdirectories = words[ASKS_OF_SUBDIRECTORIES],
      .asks_of_entries = words[ASKS_OF_ENTRIES],
      .most_entries = words[MOST_ENTRIES],
      .by_inode_above = words[BY_INODE_ABOVE],
      .max_depth = words[DEPTH_LIMIT],
      .terminator = words[TERMINATOR] < NO_TERMINATOR ? (int)words[TERMINATOR] : -1,
      .stats = words[STAT_PLAN],
  };
}

// Gives -EINVAL for a program that is malformed.
EXPORT(startScan) {
  int root = descriptor_argument(call);
  uint32_t *words = words_argument(call, SETTING_WORDS);
  size_t program_length, tables_length, mounts_length, markers_length;
  uint32_t *program = sized_words_argument(call, sizeof(struct instruction) / sizeof *program, &program_length);
  char *tables = bytes_argument(call, &tables_length);
  char *mounts = bytes_argument(call, &mounts_length);
  char *markers = bytes_argument(call, &markers_length);
  if (call->failed) return NULL;
  struct scan *scan = calloc(1, sizeof *scan);
  if (!scan) return number_result(call, -ENOMEM);

  struct scan_settings *settings = &scan->settings;
  *settings = settings_from(words);
  size_t program_size = program_length * sizeof *program, stats_size = CHUNK_STATS_ROOM * STAT_WORDS * sizeof *program;
  settings->filter = (struct filter){copy_of(program, program_size), program_size / sizeof(struct instruction),
                                     copy_of(tables, tables_length + 1), tables_length};
  settings->mount_names = (struct name_set){.names = copy_of(mounts, mounts_length + 1), .length = mounts_length};
  settings->marker_names = (struct name_set){.names = copy_of(markers, markers_length + 1), .length = markers_length};
  scan->chunk.stats = malloc(stats_size + CHUNK_TEXT_ROOM);
  if (!settings->filter.instructions || !settings->filter.tables || !settings->mount_names.names ||
      !settings->marker_names.names || !scan->chunk.stats)
    settings->root = -ENOMEM;
  else if (!check_filter(&settings->filter))
    settings->root = -EINVAL;
  else
    settings->root = (int)SYSTEM_CALL(fcntl(root, F_DUPFD_CLOEXEC, 0));
  if (settings->root < 0) {
    napi_value failure = number_result(call, settings->root);
    free_memory(scan);
    free(scan);
    return failure;
  }
  index_names(&settings->mount_names);
  index_names(&settings->marker_names);
  settings->marks_end = marks_last_entry(settings->root);
  scan->chunk.text = (char *)scan->chunk.stats + stats_size;
  scan->levels = 1;
  start_queue(scan);
  return external_result(call, scan, &SCAN_TAG, finalize);
}

// Gives the table's number.
EXPORT(addRuleTable) {
  struct scan *scan = scan_argument(call);
  size_t length;
  uint32_t *words = sized_words_argument(call, 1, &length);
  if (call->failed) return NULL;
  struct rule_table **tables = realloc(scan->tables, (scan->table_count + 1) * sizeof *tables);
  if (!tables) return number_result(call, -ENOMEM);
  scan->tables = tables;
  int outcome = load_rule_table(words, length, &tables[scan->table_count]);
  return number_result(call, outcome < 0 ? outcome : (int64_t)scan->table_count++);
}

static bool is_described(const uint32_t *words, size_t length) {
  return words[LISTING_KIND] <= PATHS && words[PLACE_COUNT] <= MAX_PLACES &&
         DESCRIPTION_WORDS + (uint64_t)words[LINEAGE_COUNT] * IDENTITY_WORDS + words[PLACE_COUNT] * PLACE_WORDS <= length;
}

static int read_places(const struct scan *scan, const uint32_t *description, struct ignore_state **result) {
  struct place places[MAX_PLACES];
  int count = (int)description[PLACE_COUNT];
  const uint32_t *words = description + DESCRIPTION_WORDS + (size_t)description[LINEAGE_COUNT] * IDENTITY_WORDS;
  for (int index = 0; index < count; index++, words += PLACE_WORDS) {
    if (words[1] >= scan->table_count || !has_node(scan->tables[words[1]], words[2])) return -EINVAL;
    places[index] = (struct place){scan->tables[words[1]], words[0], words[2]};
  }
  return make_ignore_state(places, count, result) ? 0 : -ENOMEM;
}

static bool are_records(const char *records, size_t length) {
  for (size_t at = 0; at < length; at += HEADER_LENGTH + name_length(records + at)) {
    const char *record = records + at;
    if (length - at <= HEADER_LENGTH || name_length(record) == 0 || name_length(record) > length - at - HEADER_LENGTH)
      return false;
    if (record_type(record) % 2 == 1 && record_type(record) > APPROVED) return false;
  }
  return true;
}

static struct directory *submitted_directory(const char *prefix, size_t length, const uint32_t *description) {
  size_t lineage_size = description[LINEAGE_COUNT] * sizeof(struct identity);
  struct directory *directory = new_directory(NULL, prefix, length, lineage_size);
  if (!directory) return NULL;
  directory->depth = description[DEPTH];
  directory->lineage_count = description[LINEAGE_COUNT];
  if (lineage_size > 0) directory->lineage = memcpy(directory->stat, description + DESCRIPTION_WORDS, lineage_size);
  directory->stat = NULL;
  return directory;
}

// Puts a directory's records before all else in the stream. Gives the directory's ticket.
EXPORT(submitRecords) {
  struct scan *scan = scan_argument(call);
  size_t prefix_length, length, description_length;
  char *prefix = bytes_argument(call, &prefix_length);
  char *records = buffer_argument(call, 1, &length);
  uint32_t *description = sized_words_argument(call, DESCRIPTION_WORDS, &description_length);
  struct path_source paths = path_source_argument(call);
  if (call->failed) return NULL;
  const struct scan_settings *settings = &scan->settings;
  if (prefix_length < settings->root_length || prefix_length > MAX_PREFIX || !is_described(description, description_length) ||
      !are_records(records, length) || description[DEPTH] >= MAX_DEPTH ||
      ((settings->finds_loops || settings->one_device) && description[LINEAGE_COUNT] == 0))
    return number_result(call, -EINVAL);

  struct listing *listing = NULL;
  struct task *task = NULL, *ending = NULL;
  struct directory *directory = submitted_directory(prefix, prefix_length, description);
  int64_t outcome = directory ? read_places(scan, description, &directory->ignore) : -ENOMEM;
  if (outcome == 0) outcome = load_path_table(paths, prefix_length, &directory->paths);
  if (outcome == 0 && (listing = new_listing(records, length)) && (task = new_task(WAITING, directory, listing, 0, length)) &&
      (ending = new_task(ENDING, directory, NULL, 0, 0))) {
    listing->kind = description[LISTING_KIND];
    outcome = directory->ticket = ++scan->last_ticket;
    submit_tasks(scan, task, ending);
  } else {
    free_task(task);
    if (outcome == 0) outcome = -ENOMEM;
  }
  release_listing(listing);
  release_directory(directory);
  return number_result(call, outcome);
}

static struct task *first_question(struct scan *scan) {
  pthread_mutex_lock(&scan->lock);
  struct task *task = scan->first_question;
  pthread_mutex_unlock(&scan->lock);
  return task;
}

// Gives the path from the nearest directory that has a ticket, and then the records. Undefined if no
// question waits.
EXPORT(peekQuestion) {
  struct scan *scan = scan_argument(call);
  uint32_t *words = words_argument(call, QUESTION_WORDS);
  struct task *task = call->failed ? NULL : first_question(scan);
  if (!task) return NULL;
  const struct directory *directory = task->directory, *anchor = directory->parent;
  while (!anchor->ticket) anchor = anchor->parent;
  char text[MAX_PREFIX + sizeof(((struct part *)0)->records)];
  write_prefix(directory, anchor, text);
  memcpy(text + directory->prefix_length, task->listing->records, task->listing->length);
  words[RECORD_COUNT] = 0;
  for (size_t at = 0; at < task->end; at += HEADER_LENGTH + name_length(task->listing->records + at)) words[RECORD_COUNT]++;
  words[OWN_TICKET] = directory->ticket;
  words[ANCHOR_TICKET] = anchor->ticket;
  words[PATH_LENGTH] = (uint32_t)(directory->prefix_length - anchor->prefix_length);
  return bytes_result(call, text + anchor->prefix_length, words[PATH_LENGTH] + task->listing->length);
}

// Answers the first question, with its records in their final order. Unless `filters`, the records go into the stream as they are.
EXPORT(answerQuestion) {
  struct scan *scan = scan_argument(call);
  size_t length, description_length;
  char *records = buffer_argument(call, 1, &length);
  uint32_t *description = sized_words_argument(call, DESCRIPTION_WORDS, &description_length);
  struct path_source paths = path_source_argument(call);
  bool filters = boolean_argument(call);
  if (call->failed) return NULL;
  struct task *task = first_question(scan);
  if (!task || !is_described(description, description_length) || length != task->listing->length ||
      !are_records(records, length))
    return number_result(call, -EINVAL);
  memcpy(task->listing->records, records, length);
  task->listing->kind = description[LISTING_KIND];
  // It has no subdirectories yet, so none refers to the table that it inherited.
  filters = filters && load_path_table(paths, task->directory->prefix_length, &task->directory->paths) == 0;
  struct ignore_state *ignore;
  if (filters && (filters = read_places(scan, description, &ignore) == 0)) {
    release_ignore_state(task->directory->ignore);
    task->directory->ignore = ignore;
  }
  answer_question(scan, filters);
  return number_result(call, 0);
}

EXPORT(readScan) {
  struct scan *scan = scan_argument(call);
  bool help = boolean_argument(call);
  int micros = (int)integer_argument(call, 0, 1000000);
  uint32_t *status = words_argument(call, STATUS_WORDS);
  if (call->failed) return NULL;
  read_chunk(scan, help, micros);
  pthread_mutex_lock(&scan->lock);
  status[STAT_COUNT] = (uint32_t)scan->chunk.stat_count;
  status[ENDS] = scan->chunk_ends;
  status[HAS_QUESTION] = scan->first_question != NULL;
  status[TASKS_RUN] = scan->tasks_run;
  status[TASKS_BLOCKED] = scan->tasks_blocked;
  scan->tasks_run = scan->tasks_blocked = 0;
  pthread_mutex_unlock(&scan->lock);
  return bytes_result(call, scan->chunk.text, scan->chunk.length);
}

// Copies the metadata that came with the last read.
EXPORT(copyScanStats) {
  struct scan *scan = scan_argument(call);
  size_t count = call->failed ? 0 : scan->chunk.stat_count;
  uint32_t *words = words_argument(call, (count > 0 ? count : 1) * STAT_WORDS);
  if (!call->failed) memcpy(words, scan->chunk.stats, count * STAT_WORDS * sizeof *words);
  return NULL;
}

// Gives up the directory at this depth, of those that the last read ended in.
EXPORT(skipInScan) {
  struct scan *scan = scan_argument(call);
  uint32_t depth = (uint32_t)integer_argument(call, 0, INT_MAX);
  if (call->failed) return NULL;
  for (struct directory *directory = scan->chunk.last; directory; directory = directory->parent)
    if (directory->depth == depth) directory->skipped = true;
  return NULL;
}

// Gives how many threads work.
EXPORT(resizeScan) {
  struct scan *scan = scan_argument(call);
  int threads = (int)integer_argument(call, 0, INT_MAX);
  int levels = (int)integer_argument(call, 1, INT_MAX);
  if (call->failed) return NULL;
  scan->levels = levels;
  return number_result(call, scan->halted ? 0 : resize_threads(scan, threads));
}

EXPORT(haltScan) {
  struct scan *scan = scan_argument(call);
  if (!call->failed) halt_queue(scan);
  return NULL;
}

EXPORT(stopScan) {
  struct scan *scan = scan_argument(call);
  if (!call->failed) stop(scan);
  return NULL;
}
