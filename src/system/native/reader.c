// Reads the directories that JavaScript names on I/O threads. It reports no errors: JavaScript reads a
// directory itself if its request failed or it is too large.
#include "haul.h"
#include "pool.h"

#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { MAX_REQUESTS = 128, MAX_TICKETS = 1 << 16, RESULT_WORDS = 3, STAT_WINDOW = 64, EXT4_MAGIC = 0xEF53 };
// For a thread whose descriptors take nothing from the process's limit.
enum { OWN_LEVELS = 16 };

struct request {
  struct job job;
  struct reader *reader;
  uint32_t ticket;
  struct haul haul;
  char path[];
};

struct reader {
  struct pool pool;
  struct haul_rules rules;  // its root is negative once the reader has stopped
  atomic_int levels;        // of directories that each thread may have open
  atomic_int micros;        // that a haul may take; until the reader is staffed, it is one directory
  int unanswered;
  // Answered requests, by ticket, whose stats JavaScript has yet to release.
  struct request **held;
  uint32_t held_end;
};

static const napi_type_tag READER_TAG = {0x747366696e642072, 0x6561646572000001};

static void read_directory(struct job *job) {
  struct request *request = (struct request *)job;
  struct reader *reader = request->reader;
  int levels = thread_has_own_table() ? OWN_LEVELS : reader->levels;
  fetch_haul(&request->haul, &reader->rules, request->path, levels, reader->micros);
}

static void free_request(struct request *request) {
  if (!request) return;
  free(request->haul.text);
  free(request->haul.stats);
  free(request);
}

static void stop(struct reader *reader) {
  if (reader->rules.root < 0) return;
  for (struct job *job = pool_stop(&reader->pool), *next; job; job = next) {
    next = job->next;
    free_request((struct request *)job);
  }
  for (uint32_t ticket = 0; ticket < reader->held_end; ticket++) free_request(reader->held[ticket]);
  free(reader->held);
  close(reader->rules.root);
  reader->rules.root = -1;
}

static void finalize(napi_env env, void *reader, void *hint) {
  (void)env, (void)hint;
  stop(reader);
  free(reader);
}

static struct reader *reader_argument(struct call *call) {
  struct reader *reader = external_argument(call, &READER_TAG);
  if (!reader || reader->rules.root < 0) reject(call, "a running reader");
  return reader;
}

// Gives undefined when there is no memory or descriptor for it.
EXPORT(startReader) {
  int root = descriptor_argument(call);
  bool follow = boolean_argument(call);
  enum stat_plan plan = (enum stat_plan)integer_argument(call, STAT_NONE, STAT_ALL);
  int descend_below = (int)integer_argument(call, 0, INT_MAX);
  struct reader *reader = call->failed ? NULL : calloc(1, sizeof *reader);
  if (!reader) return NULL;
  struct statfs file_system;
  reader->rules.root = fcntl(root, F_DUPFD_CLOEXEC, 0);
  pool_init(&reader->pool, reader->rules.root);
  reader->rules.links = follow ? FOLLOW_ALL : FOLLOW_NONE;
  reader->rules.plan = plan;
  reader->rules.descend_below = descend_below;
  reader->rules.on_ext4 = fstatfs(root, &file_system) == 0 && file_system.f_type == EXT4_MAGIC;
  if (reader->rules.root >= 0) return external_result(call, reader, &READER_TAG, finalize);
  free(reader);
  return NULL;
}

// Takes paths that each end in NUL, and their tickets. Gives how many it had memory for.
EXPORT(requestDirectories) {
  struct reader *reader = reader_argument(call);
  size_t length;
  char *paths = bytes_argument(call, &length);
  uint32_t *tickets = words_argument(call, MAX_REQUESTS);
  if (call->failed) return NULL;
  struct jobs jobs = {0};
  int count = 0;
  for (size_t at = 0; at < length && reader->unanswered < MAX_REQUESTS; reader->unanswered++) {
    size_t size = strlen(paths + at) + 1;
    struct request *request = malloc(sizeof *request + size);
    if (!request) break;
    *request = (struct request){.job.run = read_directory, .reader = reader, .ticket = tickets[count++]};
    memcpy(request->path, paths + at, size);
    add_job(&jobs, &request->job);
    at += size;
  }
  pool_submit(&reader->pool, jobs);
  return number_result(call, count);
}

static bool hold(struct reader *reader, struct request *request) {
  if (!request->haul.stats || request->ticket >= MAX_TICKETS) return false;
  if (!reader->held && !(reader->held = calloc(MAX_TICKETS, sizeof *reader->held))) return false;
  free_request(reader->held[request->ticket]);
  reader->held[request->ticket] = request;
  if (request->ticket >= reader->held_end) reader->held_end = request->ticket + 1;
  return true;
}

// Gives the blocks of every finished request, joined. `results` gets the number of requests, then
// for each its ticket, its length (0 if it failed) and whether it blocked.
EXPORT(collectDirectories) {
  struct reader *reader = reader_argument(call);
  int help = (int)integer_argument(call, 0, MAX_REQUESTS);
  int wait_millis = (int)integer_argument(call, 0, 60000);
  uint32_t *results = words_argument(call, 1 + MAX_REQUESTS * RESULT_WORDS);
  if (call->failed) return NULL;

  struct job *finished = pool_collect(&reader->pool, help, wait_millis);
  size_t total = 0, length = 0;
  for (struct job *job = finished; job; job = job->next) total += ((struct request *)job)->haul.length;
  char *text = malloc(total + 1);
  uint32_t *result = results + 1;
  for (results[0] = 0; finished; results[0]++, reader->unanswered--) {
    struct request *request = (struct request *)finished;
    finished = finished->next;
    bool delivered = text && request->haul.length > 0;
    *result++ = request->ticket;
    *result++ = delivered ? (uint32_t)request->haul.length : 0;
    *result++ = request->haul.blocked;
    if (delivered) {
      memcpy(text + length, request->haul.text, request->haul.length);
      length += request->haul.length;
    }
    if (!delivered || !hold(reader, request)) free_request(request);
  }
  napi_value joined = bytes_result(call, text ? text : "", length);
  free(text);
  return joined;
}

// Copies a window of a request's stats, from record `first` on. Gives how many there were.
EXPORT(loadStats) {
  struct reader *reader = reader_argument(call);
  int64_t ticket = integer_argument(call, 0, UINT32_MAX);
  int64_t first = integer_argument(call, 0, INT_MAX);
  uint32_t *window = words_argument(call, STAT_WINDOW * STAT_WORDS);
  if (call->failed) return NULL;
  struct request *request = reader->held && ticket < MAX_TICKETS ? reader->held[ticket] : NULL;
  if (!request || first >= request->haul.count) return number_result(call, 0);
  int64_t count = request->haul.count - first < STAT_WINDOW ? request->haul.count - first : STAT_WINDOW;
  memcpy(window, request->haul.stats + first * STAT_WORDS, (size_t)count * STAT_WORDS * sizeof *window);
  return number_result(call, count);
}

EXPORT(releaseStats) {
  struct reader *reader = reader_argument(call);
  int64_t ticket = integer_argument(call, 0, UINT32_MAX);
  if (call->failed || !reader->held || ticket >= MAX_TICKETS) return NULL;
  free_request(reader->held[ticket]);
  reader->held[ticket] = NULL;
  return NULL;
}

EXPORT(staffReader) {
  struct reader *reader = reader_argument(call);
  int threads = (int)integer_argument(call, 0, INT_MAX);
  int levels = (int)integer_argument(call, 1, INT_MAX);
  int micros = (int)integer_argument(call, 0, INT_MAX);
  if (call->failed) return NULL;
  reader->levels = levels;
  reader->micros = micros;
  return number_result(call, pool_resize(&reader->pool, threads));
}

EXPORT(stopReader) {
  struct reader *reader = reader_argument(call);
  if (!call->failed) stop(reader);
  return NULL;
}
