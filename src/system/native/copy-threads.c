// Copies small plain files to new names on I/O threads, and runs the caller's comparison where a name is taken.
// If a file is unusual or its copy fails, nothing is left of it and the caller copies it instead.
#include "copy.h"
#include "pool.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_SIZE = INT32_MAX - 1, MAX_DATA = 4 * 1024 * 1024, BLOCK_SIZE = 512 };
// These are described in copy-system.ts and stat.ts.
enum { MAX_BATCH = 64, GUARD_NAMES = 2, SIZE_WORD = 4 };
struct comparison {
  uint32_t equal_bits[STAT_WORDS], source_bits[STAT_WORDS], source_values[STAT_WORDS];
};
enum expectation { NOTHING_THERE, MAYBE_OTHERS, MAYBE_COPIES };
static const uint32_t HANDED_BACK = 0xffffffff, UNCHANGED = 0x80000000;
static const napi_type_tag COPIER_TAG = {0x747363702d636f70, 0x6965722d706f6f6c};

struct copier {
  struct pool pool;
  struct jobs unsent;
  int unsent_count;
  struct job *finished;
  bool running, may_clone, flush;
  atomic_bool cancelled;
};

struct batch {
  struct job job;
  struct copier *copier;
  int ticket, from, to, count;
  bool try_clone;
  enum expectation expectation;
  struct comparison comparison;
  uint32_t sizes[MAX_BATCH];
  char names[];
};

static bool copy_contents(struct batch *batch, struct transfer *transfer, const struct stat *stat) {
  if (batch->try_clone && stat->st_size > 0) {
    transfer->offset = stat->st_size;
    if ((batch->try_clone = clone_file(transfer->from, transfer->to) == 0)) return true;
    transfer->offset = 0;
  }
  transfer->sparse = stat->st_blocks * BLOCK_SIZE < stat->st_size;
  while (!transfer->ended)
    if (copy_part(transfer, MAX_DATA) < 0 || transfer->offset > stat->st_size) return false;
  return true;
}

static uint32_t copy_file(struct batch *batch, const char *name) {
  struct stat stat;
  struct transfer transfer = {.to = -1};
  transfer.from = openat(batch->from, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
  if (transfer.from < 0) return HANDED_BACK;
  bool copied = fstat(transfer.from, &stat) == 0 && S_ISREG(stat.st_mode) && stat.st_nlink == 1 &&
                stat.st_size <= MAX_SIZE && stat.st_blocks <= MAX_DATA / BLOCK_SIZE &&
                (transfer.to = open_unnamed(batch->to, 0600)) >= 0 && copy_contents(batch, &transfer, &stat) &&
                copy_metadata(transfer.from, transfer.to, &stat) == 0 &&
                (!batch->copier->flush || fsync(transfer.to) == 0) && give_name(transfer.to, batch->to, name) == 0;
  close(transfer.from);
  // The name has changed the file's link count, which only a second flush writes where there is no journal.
  bool failed_late = copied && batch->copier->flush && fsync(transfer.to) < 0;
  if (transfer.to >= 0 && close(transfer.to) < 0 && errno != EINTR) failed_late = true;
  if (copied && failed_late) {
    unlinkat(batch->to, name, 0);
    return HANDED_BACK;
  }
  return copied ? (uint32_t)transfer.offset : HANDED_BACK;
}

static bool passes(const struct comparison *comparison, const uint32_t *source, const uint32_t *copy) {
  uint32_t wrong = 0;
  for (int i = 0; i < STAT_WORDS; i++)
    wrong |= ((source[i] ^ copy[i]) & comparison->equal_bits[i]) |
             ((source[i] ^ comparison->source_values[i]) & comparison->source_bits[i]);
  return wrong == 0;
}

static uint32_t visit_file(struct batch *batch, const char *name) {
  uint32_t there[STAT_WORDS], source[STAT_WORDS];
  if (batch->expectation == NOTHING_THERE) return copy_file(batch, name);
  int outcome = write_stat(batch->to, name, AT_SYMLINK_NOFOLLOW, there);
  if (outcome < 0) return outcome == -ENOENT ? copy_file(batch, name) : HANDED_BACK;
  if (batch->expectation != MAYBE_COPIES || write_stat(batch->from, name, AT_SYMLINK_NOFOLLOW, source) < 0)
    return HANDED_BACK;
  bool size_fits = source[SIZE_WORD] <= MAX_SIZE && source[SIZE_WORD + 1] == 0;
  return size_fits && passes(&batch->comparison, source, there) ? UNCHANGED | source[SIZE_WORD] : HANDED_BACK;
}

static const char *next_name(const char *name) { return name + strlen(name) + 1; }

static bool guard_holds(int at, const char *present, const char *absent) {
  struct stat stat;
  return !*present || (fstatat(at, present, &stat, AT_SYMLINK_NOFOLLOW) == 0 &&
                       fstatat(at, absent, &stat, AT_SYMLINK_NOFOLLOW) < 0 && errno == ENOENT);
}

static void copy_batch(struct job *job) {
  struct batch *batch = (struct batch *)job;
  if (batch->count == 0) return;
  const char *present = batch->names, *absent = next_name(present), *name = next_name(absent);
  if (!guard_holds(batch->to, present, absent)) batch->expectation = MAYBE_OTHERS;
  for (int i = 0; i < batch->count; i++, name = next_name(name))
    batch->sizes[i] = batch->copier->cancelled ? HANDED_BACK : visit_file(batch, name);
}

static void stop(struct copier *copier) {
  if (!copier->running) return;
  copier->running = false;
  copier->cancelled = true;
  free_jobs(pool_stop(&copier->pool));
  free_jobs(copier->unsent.first);
  free_jobs(copier->finished);
}

static void finalize(napi_env env, void *copier, void *hint) {
  (void)env, (void)hint;
  stop(copier);
  free(copier);
}

static struct copier *copier_argument(struct call *call) {
  struct copier *copier = external_argument(call, &COPIER_TAG);
  if (!copier || !copier->running) reject(call, "a running copier");
  return copier;
}

// Gives undefined if no thread can be started.
EXPORT(startCopier) {
  int threads = (int)integer_argument(call, 1, MAX_THREADS);
  bool may_clone = boolean_argument(call), flush = boolean_argument(call);
  struct copier *copier = call->failed ? NULL : malloc(sizeof *copier);
  if (!copier) return NULL;
  *copier = (struct copier){.running = true, .may_clone = may_clone, .flush = flush};
  pool_init(&copier->pool, ALL_DESCRIPTORS);
  if (pool_resize(&copier->pool, threads) > 0) return external_result(call, copier, &COPIER_TAG, finalize);
  finalize(call->env, copier, NULL);
  return NULL;
}

EXPORT(duplicate) {
  int directory = descriptor_argument(call);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(fcntl(directory, F_DUPFD_CLOEXEC, 0)));
}

static void send_batches(struct copier *copier) {
  pool_submit(&copier->pool, copier->unsent);
  copier->unsent = (struct jobs){0};
  copier->unsent_count = 0;
}

// Takes the guard's two names and then those of the files, with NULs between them.
// Both directories must stay open until the batch is collected.
EXPORT(submitBatch) {
  struct copier *copier = copier_argument(call);
  int ticket = (int)integer_argument(call, 0, INT32_MAX);
  int from = descriptor_argument(call), to = descriptor_argument(call), count = 0;
  enum expectation expectation = (enum expectation)integer_argument(call, NOTHING_THERE, MAYBE_COPIES);
  size_t length;
  char *names = bytes_argument(call, &length);
  uint32_t *comparison = words_argument(call, sizeof(struct comparison) / sizeof(uint32_t));
  for (size_t at = 0; !call->failed && at < length; at += strlen(names + at) + 1)
    if (++count > GUARD_NAMES + MAX_BATCH) reject(call, "no more names than a batch holds");
  count = count > GUARD_NAMES ? count - GUARD_NAMES : 0;
  if (call->failed) return NULL;
  struct batch *batch = malloc(sizeof *batch + length + 1);
  if (!batch) return number_result(call, -ENOMEM);
  *batch = (struct batch){.job = {NULL, copy_batch}, .copier = copier, .ticket = ticket, .from = from, .to = to,
                          .count = count, .try_clone = copier->may_clone, .expectation = expectation};
  memcpy(&batch->comparison, comparison, sizeof batch->comparison);
  memcpy(batch->names, names, length + 1);
  add_job(&copier->unsent, &batch->job);
  // Waking a thread costs as much as comparing a small batch.
  if ((copier->unsent_count += count) >= 2 * MAX_BATCH) send_batches(copier);
  return number_result(call, 0);
}

// Gives a finished batch's ticket and fills in its sizes, or undefined when none finished in time.
EXPORT(collectBatch) {
  struct copier *copier = copier_argument(call);
  int wait_millis = (int)integer_argument(call, 0, 1000);
  uint32_t *sizes = words_argument(call, MAX_BATCH);
  if (call->failed) return NULL;
  if (wait_millis > 0) send_batches(copier);
  if (!copier->finished) copier->finished = pool_collect(&copier->pool, 0, wait_millis);
  struct batch *batch = (struct batch *)copier->finished;
  if (!batch) return NULL;
  copier->finished = batch->job.next;
  memcpy(sizes, batch->sizes, sizeof batch->sizes);
  napi_value ticket = number_result(call, batch->ticket);
  free(batch);
  return ticket;
}

// Every file not yet begun will be handed back.
EXPORT(cancelBatches) {
  struct copier *copier = copier_argument(call);
  if (!call->failed) copier->cancelled = true;
  return NULL;
}

EXPORT(stopCopier) {
  struct copier *copier = copier_argument(call);
  if (!call->failed) stop(copier);
  return NULL;
}
