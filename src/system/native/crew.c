// Shares out the stat calls for one directory's records between the caller and I/O threads. Every call
// returns only when they have all finished, so the threads can use the caller's descriptor and memory.
#include "files.h"
#include "pool.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { MAX_BATCH = 2048, CLAIMED_AT_ONCE = 16 };

struct helper {
  struct job job;
  struct crew *crew;
};

struct crew {
  struct pool pool;
  struct helper helpers[MAX_THREADS];
  bool stopped;
  int stat_flags;
  int helper_count;
  // The batch in hand.
  int directory;
  const char *names[MAX_BATCH];  // NULL for a directory
  int count;
  uint32_t *stats;
  int64_t deadline;
  atomic_int claimed;
};

static const napi_type_tag CREW_TAG = {0x747366696e642063, 0x7265770000000001};

static void take_share(struct crew *crew) {
  do {
    int index = atomic_fetch_add(&crew->claimed, CLAIMED_AT_ONCE);
    for (int end = index + CLAIMED_AT_ONCE; index < end; index++) {
      if (index >= crew->count) return;
      uint32_t *words = crew->stats + index * STAT_WORDS;
      words[0] = 0;
      if (crew->names[index]) write_stat(crew->directory, crew->names[index], crew->stat_flags, words);
    }
  } while (now_micros() < crew->deadline);
}

static void help(struct job *job) { take_share(((struct helper *)job)->crew); }

// Ends each name with a NUL, over the header after it. A record that is cut short is left out.
static void list_names(struct crew *crew, char *records, size_t length) {
  size_t at = 0;
  for (crew->count = 0; crew->count < MAX_BATCH && at + HEADER_LENGTH <= length; crew->count++) {
    char *record = records + at;
    size_t end = at + HEADER_LENGTH + name_length(record);
    if (end > length) break;
    crew->names[crew->count] = record_type(record) == DT_DIR ? NULL : record + HEADER_LENGTH;
    *record = '\0';
    at = end;
  }
  records[at] = '\0';
}

static void stop(struct crew *crew) {
  if (!crew->stopped) pool_stop(&crew->pool);
  crew->stopped = true;
}

static void finalize(napi_env env, void *crew, void *hint) {
  (void)env, (void)hint;
  stop(crew);
  free(crew);
}

static struct crew *crew_argument(struct call *call) {
  struct crew *crew = external_argument(call, &CREW_TAG);
  if (!crew || crew->stopped) reject(call, "a running crew");
  return crew;
}

// Gives undefined when there is no memory for it.
EXPORT(startCrew) {
  bool follow = boolean_argument(call);
  struct crew *crew = call->failed ? NULL : calloc(1, sizeof *crew);
  if (!crew) return NULL;
  pool_init(&crew->pool, ALL_DESCRIPTORS);
  crew->stat_flags = follow ? 0 : AT_SYMLINK_NOFOLLOW;
  for (int i = 0; i < MAX_THREADS; i++) crew->helpers[i] = (struct helper){{.run = help}, crew};
  return external_result(call, crew, &CREW_TAG, finalize);
}

EXPORT(staffCrew) {
  struct crew *crew = crew_argument(call);
  int threads = (int)integer_argument(call, 0, INT_MAX);
  if (!call->failed) crew->helper_count = pool_resize(&crew->pool, threads);
  return NULL;
}

// Gives how many records it came to. The word after the room for their stats says whether it blocked.
EXPORT(statRecords) {
  struct crew *crew = crew_argument(call);
  int directory = descriptor_argument(call);
  size_t length;
  char *records = bytes_argument(call, &length);
  int64_t micros = integer_argument(call, 0, INT_MAX);
  uint32_t *stats = words_argument(call, MAX_BATCH * STAT_WORDS + 1);
  if (call->failed) return NULL;

  list_names(crew, records, length);
  crew->directory = directory;
  crew->stats = stats;
  crew->deadline = now_micros() + micros;
  crew->claimed = 0;
  struct jobs jobs = {0};
  for (int i = 0; i < crew->helper_count; i++) add_job(&jobs, &crew->helpers[i].job);
  pool_submit(&crew->pool, jobs);

  long blocked_before = times_blocked();
  take_share(crew);
  stats[MAX_BATCH * STAT_WORDS] = times_blocked() > blocked_before;
  for (int busy = crew->helper_count; busy > 0;)
    for (struct job *job = pool_collect(&crew->pool, busy, 1000); job; job = job->next) busy--;
  return number_result(call, crew->claimed < crew->count ? crew->claimed : crew->count);
}

EXPORT(stopCrew) {
  struct crew *crew = crew_argument(call);
  if (!call->failed) stop(crew);
  return NULL;
}
