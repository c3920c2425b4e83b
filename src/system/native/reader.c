// Reads the folders that JavaScript names on I/O threads. It never descends by itself, and it
// reports no errors: JavaScript reads a folder itself if its request failed or it is too large.
#include "files.h"
#include "pool.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

enum { MAX_REQUESTS = 128, MAX_TICKETS = 1 << 16, RESULT_WORDS = 4, STAT_WINDOW = 32, EXT4_MAGIC = 0xEF53 };
enum stat_plan { STAT_NONE, STAT_DIRECTORIES, STAT_ALL };

struct request {
  struct job job;
  struct reader *reader;
  uint32_t ticket, micros;
  int count;  // of records; negative until the folder has been read
  size_t length;
  char *records;
  uint32_t *stats;
  char path[];
};

struct reader {
  struct pool pool;
  int root;  // negative once the reader has stopped
  enum links links;
  enum stat_plan plan;
  bool on_ext4;
  int unanswered;
  // Answered requests, by ticket, whose stats JavaScript has yet to release.
  struct request **held;
};

static const napi_type_tag READER_TAG = {0x747366696e642072, 0x6561646572000001};

static uint32_t now_micros(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint32_t)((uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000);
}

// A stat that is not wanted or that fails has mode 0.
static uint32_t *fetch_stats(const struct reader *reader, int folder, struct part *part) {
  uint32_t *stats = malloc((size_t)part->count * STAT_WORDS * sizeof *stats);
  bool follow = reader->links == FOLLOW_ALL;
  char *record = part->records;
  for (int i = 0; stats && i < part->count; i++) {
    unsigned type = (unsigned char)record[0] >> 4;
    char *name = record + HEADER_LENGTH;
    record = name + ((record[0] & 15) << 8 | (unsigned char)record[1]);
    char cut = *record;
    *record = '\0';
    uint32_t *words = stats + i * STAT_WORDS;
    words[0] = 0;
    if (reader->plan == STAT_ALL || type == DT_DIR || type == DT_UNKNOWN || (follow && type == DT_LNK))
      write_stat(folder, name, follow ? 0 : AT_SYMLINK_NOFOLLOW, words);
    *record = cut;
  }
  return stats;
}

static void read_folder(struct job *job) {
  struct request *request = (struct request *)job;
  struct reader *reader = request->reader;
  uint32_t started = now_micros();
  int folder = reader->on_ext4 ? open_on_same_mount(reader->root, request->path, reader->links) : -1;
  bool marks_end = folder >= 0;
  if (folder < 0) folder = open_directory(reader->root, request->path, reader->links);
  if (folder < 0) return;

  struct part *part;
  if (read_part(folder, marks_end, &part) == 0 && !part->more && (request->records = malloc(part->length + 1))) {
    memcpy(request->records, part->records, part->length);
    request->length = part->length;
    request->count = part->count;
    if (reader->plan != STAT_NONE && part->count > 0) request->stats = fetch_stats(reader, folder, part);
  }
  close(folder);
  request->micros = now_micros() - started;
}

static void free_request(struct request *request) {
  if (!request) return;
  free(request->records);
  free(request->stats);
  free(request);
}

static void stop(struct reader *reader) {
  if (reader->root < 0) return;
  for (struct job *job = pool_stop(&reader->pool), *next; job; job = next) {
    next = job->next;
    free_request((struct request *)job);
  }
  for (int ticket = 0; reader->held && ticket < MAX_TICKETS; ticket++) free_request(reader->held[ticket]);
  free(reader->held);
  close(reader->root);
  reader->root = -1;
}

static void finalize(napi_env env, void *reader, void *hint) {
  (void)env, (void)hint;
  stop(reader);
  free(reader);
}

static struct reader *reader_argument(struct call *call) {
  napi_value value = value_argument(call);
  napi_valuetype type = napi_undefined;
  bool tagged = false;
  void *reader = NULL;
  napi_typeof(call->env, value, &type);
  if (type == napi_external) napi_check_object_type_tag(call->env, value, &READER_TAG, &tagged);
  if (tagged) napi_get_value_external(call->env, value, &reader);
  if (!reader || ((struct reader *)reader)->root < 0) reject(call, "a running reader");
  return reader;
}

// Gives undefined when there is no memory or descriptor for it.
EXPORT(startReader) {
  int root = descriptor_argument(call);
  bool follow = boolean_argument(call);
  enum stat_plan plan = (enum stat_plan)integer_argument(call, STAT_NONE, STAT_ALL);
  struct reader *reader = call->failed ? NULL : calloc(1, sizeof *reader);
  if (!reader) return NULL;
  struct statfs file_system;
  pool_init(&reader->pool);
  reader->root = fcntl(root, F_DUPFD_CLOEXEC, 0);
  reader->links = follow ? FOLLOW_ALL : FOLLOW_NONE;
  reader->plan = plan;
  reader->on_ext4 = fstatfs(root, &file_system) == 0 && file_system.f_type == EXT4_MAGIC;
  napi_value result;
  if (reader->root < 0 || napi_create_external(call->env, reader, finalize, NULL, &result) != napi_ok) {
    finalize(call->env, reader, NULL);
    return NULL;
  }
  napi_type_tag_object(call->env, result, &READER_TAG);
  return result;
}

// Takes paths that each end in NUL, and their tickets. Gives how many it had memory for.
EXPORT(requestFolders) {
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
    *request = (struct request){.job.run = read_folder, .reader = reader, .ticket = tickets[count++], .count = -1};
    memcpy(request->path, paths + at, size);
    add_job(&jobs, &request->job);
    at += size;
  }
  pool_submit(&reader->pool, jobs);
  return number_result(call, count);
}

static bool hold(struct reader *reader, struct request *request) {
  if (!request->stats || request->ticket >= MAX_TICKETS) return false;
  if (!reader->held && !(reader->held = calloc(MAX_TICKETS, sizeof *reader->held))) return false;
  free_request(reader->held[request->ticket]);
  reader->held[request->ticket] = request;
  return true;
}

// Gives the records of every finished request, joined. `results` gets the number of requests, then
// for each its ticket, record count, length and time taken.
EXPORT(collectFolders) {
  struct reader *reader = reader_argument(call);
  int help = (int)integer_argument(call, 0, MAX_REQUESTS);
  int wait_millis = (int)integer_argument(call, 0, 60000);
  uint32_t *results = words_argument(call, 1 + MAX_REQUESTS * RESULT_WORDS);
  if (call->failed) return NULL;

  struct job *finished = pool_collect(&reader->pool, help, wait_millis);
  size_t total = 0, length = 0;
  for (struct job *job = finished; job; job = job->next) total += ((struct request *)job)->length;
  char *text = malloc(total + 1);
  uint32_t *result = results + 1;
  for (results[0] = 0; finished; results[0]++, reader->unanswered--) {
    struct request *request = (struct request *)finished;
    finished = finished->next;
    bool delivered = text && request->count >= 0;
    *result++ = request->ticket;
    *result++ = (uint32_t)(delivered ? request->count : -1);
    *result++ = (uint32_t)request->length;
    *result++ = request->micros;
    if (delivered) {
      memcpy(text + length, request->records, request->length);
      length += request->length;
    }
    if (!delivered || !hold(reader, request)) free_request(request);
  }
  napi_value joined = bytes_result(call, text ? text : "", length);
  free(text);
  return joined;
}

// Copies a window of a folder's stats, from record `first` on. Gives how many there were.
EXPORT(loadStats) {
  struct reader *reader = reader_argument(call);
  int64_t ticket = integer_argument(call, 0, UINT32_MAX);
  int64_t first = integer_argument(call, 0, INT_MAX);
  uint32_t *window = words_argument(call, STAT_WINDOW * STAT_WORDS);
  if (call->failed) return NULL;
  struct request *request = reader->held && ticket < MAX_TICKETS ? reader->held[ticket] : NULL;
  if (!request || first >= request->count) return number_result(call, 0);
  int64_t count = request->count - first < STAT_WINDOW ? request->count - first : STAT_WINDOW;
  memcpy(window, request->stats + first * STAT_WORDS, (size_t)count * STAT_WORDS * sizeof *window);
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

EXPORT(growReader) {
  struct reader *reader = reader_argument(call);
  int count = (int)integer_argument(call, 0, INT_MAX);
  return call->failed ? NULL : number_result(call, pool_grow(&reader->pool, count));
}

EXPORT(stopReader) {
  struct reader *reader = reader_argument(call);
  if (!call->failed) stop(reader);
  return NULL;
}

EXPORT(processorCount) {
  cpu_set_t allowed;
  bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  return number_result(call, known ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN));
}
