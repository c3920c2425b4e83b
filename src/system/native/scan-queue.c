// A scan's list of tasks: the threads that take from it, and the reader that empties it from the front.
#include "scan.h"

#include <dirent.h>
#include <string.h>

// A task is not started behind this much unread output, nor, unless it is the first, while the whole list
// holds the second amount. So a stalled reader stops the threads.
enum { MOST_WEIGHT_AHEAD = 1 << 20, MOST_WEIGHT = 4 << 20, TASK_WEIGHT = 2048 };
// The reader gathers this many questions before it goes to answer them, if there is other work meanwhile.
enum { ENOUGH_QUESTIONS = 8 };
enum { THREAD_MICROS = 2000 };
// A thread takes only this much of a task, so that the rest is there for others. The subdirectories are
// shared out between the threads.
enum { SHARE_RECORDS = 256, SHARE_SUBDIRECTORIES = 16 };

static size_t weight_of(const struct task *task) {
  size_t listed = task->state == ASKING || task->state == UNFILTERED ? task->end - task->start : 0;
  return TASK_WEIGHT + listed + task->stream.length + task->stream.stat_count * STAT_WORDS * sizeof(uint32_t);
}

static void reweigh(struct scan *scan, struct task *task) {
  scan->weight -= task->weight;
  scan->weight += task->weight = weight_of(task);
}

// With no `previous`, it goes first.
static void insert_after(struct scan *scan, struct task *previous, struct task *task) {
  struct task **link = previous ? &previous->next : &scan->first;
  task->previous = previous;
  if ((task->next = *link)) task->next->previous = task;
  *link = task;
  reweigh(scan, task);
  if (task->state == WAITING) scan->wants_tasks = false;
  if (task->state != ASKING) return;
  *(scan->first_question ? &scan->last_question->next_question : &scan->first_question) = task;
  scan->last_question = task;
  scan->question_count++;
}

static void remove_task(struct scan *scan, struct task *task) {
  *(task->previous ? &task->previous->next : &scan->first) = task->next;
  if (task->next) task->next->previous = task->previous;
  scan->weight -= task->weight;
  free_task(task);
}

// `is_dry` says that no task waits at all.
static struct task *find_startable(const struct scan *scan, bool *is_dry) {
  size_t ahead = 0;
  struct task *task = scan->first;
  for (; task && task->state != WAITING && ahead < MOST_WEIGHT_AHEAD; task = task->next) ahead += task->weight;
  *is_dry = !task;
  return ahead == 0 || (ahead < MOST_WEIGHT_AHEAD && scan->weight < MOST_WEIGHT) ? task : NULL;
}

// Each thread that wakes and takes a task wakes the next.
static void wake_thread(struct scan *scan) {
  bool is_dry;
  if (scan->idle_threads > 0 && find_startable(scan, &is_dry)) pthread_cond_signal(&scan->has_work);
}

static void leave_rest_to_others(struct scan *scan, struct task *task) {
  if (scan->active_threads == 0) return;
  int subdirectories = SHARE_SUBDIRECTORIES / (scan->active_threads + 1), records = SHARE_RECORDS;
  size_t at = task->start;
  while (at < task->end && records-- > 0) {
    const char *record = task->listing->records + at;
    at += HEADER_LENGTH + name_length(record);
    if ((record_type(record) == DT_DIR || record_type(record) == APPROVED) && --subdirectories <= 0) break;
  }
  struct task *rest = at < task->end ? new_task(WAITING, task->directory, task->listing, at, task->end) : NULL;
  if (!rest) return;
  task->end = at;
  insert_after(scan, task, rest);
}

// Called with the lock held, and holds it again on return. False if no task can start.
static bool run_first_task(struct scan *scan, int micros) {
  bool is_dry;
  struct task *task = find_startable(scan, &is_dry);
  if (!task) {
    if (is_dry) scan->wants_tasks = true;
    return false;
  }
  task->state = RUNNING;
  leave_rest_to_others(scan, task);
  wake_thread(scan);
  pthread_mutex_unlock(&scan->lock);
  struct task_result result = run_task(scan, task, micros);
  pthread_mutex_lock(&scan->lock);
  scan->tasks_run++;
  scan->tasks_blocked += result.blocked;
  task->state = result.state;
  task->stream = result.stream;
  reweigh(scan, task);
  for (struct task *previous = task, *next; result.rest; previous = result.rest, result.rest = next) {
    next = result.rest->next;
    insert_after(scan, previous, result.rest);
  }
  if (task == scan->first || scan->first_question || scan->reader_wants_tasks) pthread_cond_signal(&scan->has_result);
  if (task->state != FINISHED) return true;
  release_listing(task->listing);
  task->listing = NULL;
  if (task->stream.length == 0) remove_task(scan, task);
  return true;
}

static void work(struct job *job) {
  struct scan *scan = ((struct worker *)job)->scan;
  int number = (int)((struct worker *)job - scan->workers);
  pthread_mutex_lock(&scan->lock);
  while (!scan->halted) {
    if (number >= scan->active_threads) {
      pthread_cond_wait(&scan->resized, &scan->lock);
    } else if (!run_first_task(scan, THREAD_MICROS)) {
      scan->idle_threads++;
      pthread_cond_wait(&scan->has_work, &scan->lock);
      scan->idle_threads--;
    }
  }
  pthread_mutex_unlock(&scan->lock);
}

void start_queue(struct scan *scan) {
  init_short_lock(&scan->lock);
  pthread_cond_init(&scan->has_work, NULL);
  pthread_cond_init(&scan->resized, NULL);
  init_timed_condition(&scan->has_result);
  pool_init(&scan->pool, scan->settings.root);
}

void submit_tasks(struct scan *scan, struct task *task, struct task *ending) {
  ending->outer = scan->chunk.last;
  scan->chunk.last = hold_directory(task->directory);
  pthread_mutex_lock(&scan->lock);
  insert_after(scan, NULL, ending);
  insert_after(scan, NULL, task);
  pthread_mutex_unlock(&scan->lock);
}

// The threads are woken by the next read, once for all the answers.
void answer_question(struct scan *scan, bool filters) {
  pthread_mutex_lock(&scan->lock);
  struct task *task = scan->first_question;
  scan->first_question = task->next_question;
  scan->question_count--;
  task->state = filters ? WAITING : UNFILTERED;
  if (filters) scan->wants_tasks = false;
  reweigh(scan, task);
  pthread_mutex_unlock(&scan->lock);
}

static void wake_all(struct scan *scan) {
  pthread_cond_broadcast(&scan->has_work);
  pthread_cond_broadcast(&scan->resized);
}

int resize_threads(struct scan *scan, int count) {
  if (count > scan->started_threads) {
    struct jobs jobs = {0};
    for (int started = pool_resize(&scan->pool, count); scan->started_threads < started; scan->started_threads++) {
      scan->workers[scan->started_threads] = (struct worker){{.run = work}, scan};
      add_job(&jobs, &scan->workers[scan->started_threads].job);
    }
    pool_submit(&scan->pool, jobs);
    count = scan->started_threads;
  }
  pthread_mutex_lock(&scan->lock);
  scan->active_threads = count;
  wake_all(scan);
  pthread_mutex_unlock(&scan->lock);
  return count;
}

static void copy_finished(struct stream *chunk, struct stream *stream) {
  if (stream->first) {
    move_to(chunk, stream->first);
    struct directory *last = stream->last;
    stream->last = chunk->last;
    chunk->last = last;
  }
  memcpy(chunk->text + chunk->length, stream->text, stream->length);
  memcpy(chunk->stats + chunk->stat_count * STAT_WORDS, stream->stats, stream->stat_count * STAT_WORDS * sizeof(uint32_t));
  chunk->length += stream->length;
  chunk->stat_count += stream->stat_count;
}

// False if some records are left for the next chunk.
static bool copy_unfiltered(struct stream *chunk, struct task *task) {
  move_to(chunk, task->directory);
  chunk->admitted = UNKNOWN;
  write_admitted(chunk, false);
  while (task->start < task->end && chunk->length < TEXT_ROOM) {
    const char *record = task->listing->records + task->start;
    unsigned type = record_type(record);
    write_record(chunk, type == APPROVED ? DT_DIR : type, record + HEADER_LENGTH, name_length(record));
    task->start += HEADER_LENGTH + name_length(record);
  }
  return task->start == task->end;
}

static void write_end(struct stream *chunk, struct task *ending) {
  move_to(chunk, ending->directory);
  write_record(chunk, END, "", 0);
  struct directory *outer = ending->outer;
  ending->outer = chunk->last;
  chunk->last = outer;
}

// A chunk that is not yet full has room for any one task's stream, and the moves to it.
static bool is_full(const struct stream *chunk) {
  return chunk->length >= ENOUGH_TEXT / 2 || chunk->stat_count >= ENOUGH_STATS / 2;
}

// Moves what is ready from the front of the list into the chunk, as far as it has room, and not past an END.
static void fill_chunk(struct scan *scan) {
  struct stream *chunk = &scan->chunk;
  for (struct task *task; (task = scan->first) && !is_full(chunk);) {
    if (scan->halted && task->state == WAITING) task->state = UNFILTERED;
    enum task_state state = task->state;
    // Only the reader touches a task in one of these states, so the threads need not wait for the copy.
    if (state != FINISHED && state != UNFILTERED && state != ENDING) return leave_towards(chunk, task->directory);
    pthread_mutex_unlock(&scan->lock);
    bool is_done = true;
    if (state == FINISHED) copy_finished(chunk, &task->stream);
    else if (state == UNFILTERED) is_done = copy_unfiltered(chunk, task);
    else write_end(chunk, task);
    pthread_mutex_lock(&scan->lock);
    if (is_done) remove_task(scan, task);
    if ((scan->chunk_ends = state == ENDING)) return;
  }
}

void read_chunk(struct scan *scan, bool help, int micros) {
  scan->chunk.length = scan->chunk.stat_count = 0;
  scan->chunk_ends = false;
  int64_t deadline = now_micros() + micros;
  pthread_mutex_lock(&scan->lock);
  for (;;) {
    fill_chunk(scan);
    if (is_full(&scan->chunk) || scan->chunk_ends || !scan->first || now_micros() >= deadline) break;
    if (scan->question_count >= ENOUGH_QUESTIONS) break;
    if (help && !scan->halted && run_first_task(scan, micros < THREAD_MICROS ? micros : THREAD_MICROS)) continue;
    if (scan->chunk.length > 0 || scan->first_question) break;
    wake_thread(scan);
    scan->reader_wants_tasks = help;
    wait_until(&scan->has_result, &scan->lock, deadline);
    scan->reader_wants_tasks = false;
  }
  wake_thread(scan);
  pthread_mutex_unlock(&scan->lock);
}

void halt_queue(struct scan *scan) {
  if (scan->halted) return;
  pthread_mutex_lock(&scan->lock);
  scan->halted = true;
  wake_all(scan);
  pthread_mutex_unlock(&scan->lock);
  pool_stop(&scan->pool);
}

void free_queue(struct scan *scan) {
  halt_queue(scan);
  while (scan->first) remove_task(scan, scan->first);
  release_directory(scan->chunk.last);
  pthread_cond_destroy(&scan->has_work);
  pthread_cond_destroy(&scan->resized);
  pthread_cond_destroy(&scan->has_result);
  pthread_mutex_destroy(&scan->lock);
}
