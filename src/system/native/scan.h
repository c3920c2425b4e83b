// A scan: threads walk a tree and run a filter on each entry, and JavaScript reads what is left as one
// stream, in the order of a plain depth-first walk. system/scanner.ts describes the stream.
//
// The work is a list of tasks in that order. A task is a range of one directory's records. A thread takes
// the first task that waits and descends from it for a short time. Then it keeps its output in the task, and
// puts the rest of each directory that it was in behind it as new tasks. A scan reports no errors: where
// anything fails, the entry goes into the stream as it was listed, and JavaScript meets the error itself.
#ifndef TSFIND_SCAN_H
#define TSFIND_SCAN_H

#include "filter.h"
#include "ignore-rules.h"
#include "path-table.h"
#include "pool.h"

// The record types of the stream that are no file's type.
enum { VISIT = 3, ENTER = 5, LEAVE = 7, STAT = 9, OUTPUT = 11, ADMITTED = 13, END = 15 };
// In a listing: a subdirectory that JavaScript has said may be entered.
enum { APPROVED = VISIT };

// A deeper directory, or one with a longer path, is handed back: each task opens its directory by path.
enum { MAX_DEPTH = 128, MAX_PREFIX = 2048, MAX_NAME = 4095 };

enum stat_plan { STAT_NONE, STAT_DIRECTORIES, STAT_KEPT };

struct identity {
  uint32_t inode[2], device[2];
};

// A directory of the scan. It lives as long as a task, or a directory below it, refers to it.
struct directory {
  atomic_int references;
  atomic_bool skipped;
  struct directory *parent;  // NULL for one that JavaScript submitted
  uint32_t depth;
  uint32_t ticket;  // not 0 if JavaScript knows the directory by this number
  struct ignore_state *ignore;
  struct path_table *paths;  // its own, or its parent's
  // Where links are followed or devices compared: its metadata, or if it was submitted, the identities of
  // itself and of each directory above it.
  uint32_t *stat;
  struct identity *lineage;
  size_t lineage_count;
  size_t prefix_length;  // of its whole path and a slash
  size_t name_length;
  char name[];  // one that was submitted has its whole prefix here
};

// Kept apart from its directory, so that it is freed when its records have been filtered.
struct listing {
  atomic_int references;
  // PATHS has the paths of directories to list, in the place of names.
  enum listing_kind { NAMES, NAMES_WITH_APPROVALS, PATHS } kind;
  size_t length;
  char records[];
};

// Part of the stream.
struct stream {
  char *text;
  uint32_t *stats;
  size_t length, stat_count;
  size_t output_at, output_end;  // of the last OUTPUT record, which can grow while nothing follows it
  enum answer admitted;          // what the last ADMITTED record said, or UNKNOWN
  // The directories that the text starts and ends in, each with a reference. NULL if it holds only output.
  struct directory *first, *last;
};

// A task stops once its stream passes the first two. One more entry, and the moves to it, fit in the others.
enum { ENOUGH_TEXT = 44 * 1024, ENOUGH_STATS = 384, TEXT_ROOM = 64 * 1024, STATS_ROOM = ENOUGH_STATS + MAX_DEPTH + 2 };

enum task_state {
  WAITING,
  RUNNING,
  FINISHED,
  ASKING,      // JavaScript has to look at the listing first
  UNFILTERED,  // its records go into the stream as they are
  ENDING,      // it marks the end of what one submission led to
};

struct task {
  struct task *previous, *next, *next_question;
  enum task_state state;
  struct directory *directory;
  struct listing *listing;
  size_t start, end;
  size_t weight;  // about how much memory it holds
  struct stream stream;
  struct directory *outer;  // ENDING: where the reader stood when the submission was made
};

struct name_set {
  char *names;  // each ends in NUL
  size_t length;
  uint8_t hashes[256];
};

// None of this changes while threads run.
struct scan_settings {
  int root;
  size_t root_length;  // of the root's prefix, with which every path starts
  bool marks_end, follow, finds_loops, one_device, slash_after_directory, sums_blocks;
  bool sorts_by_name, asks_of_subdirectories, asks_of_entries;
  uint32_t max_depth;
  uint32_t most_entries, by_inode_above;  // of one directory on the root's device
  int terminator;    // of an emitted path, or -1 if paths are only counted
  enum stat_plan stats;
  struct filter filter;
  struct name_set mount_names, marker_names;
};

struct worker {
  struct job job;
  struct scan *scan;
};

struct scan {
  struct scan_settings settings;
  atomic_uint last_ticket;
  atomic_bool wants_tasks;  // a thread is idle, and no task waits
  atomic_int levels;        // directories that a thread may hold open in the process's table

  // The lock guards the list, the tasks that are not running, and these.
  pthread_mutex_t lock;
  pthread_cond_t has_work, resized, has_result;
  struct task *first, *first_question, *last_question;
  int question_count;
  size_t weight;  // of all tasks
  int active_threads, idle_threads;
  bool halted, reader_wants_tasks;
  uint32_t tasks_run, tasks_blocked;

  // Only JavaScript's thread uses the rest.
  struct pool pool;
  struct worker workers[MAX_THREADS];
  int started_threads;
  struct stream chunk;  // its `last` is where the reader stands
  bool chunk_ends;
  struct rule_table **tables;
  size_t table_count;
};

// scan-directory.c
struct directory *new_directory(struct directory *parent, const char *name, size_t length, size_t extra);
struct directory *hold_directory(struct directory *directory);
void release_directory(struct directory *directory);
// Writes the part of its prefix that follows that of `above`, which may be NULL, at its place in `path`.
void write_prefix(const struct directory *directory, const struct directory *above, char *path);
struct task *new_task(enum task_state state, struct directory *directory, struct listing *listing, size_t start, size_t end);
void free_task(struct task *task);

// scan-listing.c
// With no `records`, the caller fills them in.
struct listing *new_listing(const char *records, size_t length);
// NULL if anything fails, or if the directory is one that JavaScript has to read.
struct listing *read_listing(const struct scan_settings *settings, int directory, bool marks_end);
void release_listing(struct listing *listing);

// scan-stream.c
void write_record(struct stream *stream, unsigned type, const void *name, size_t length);
void write_admitted(struct stream *stream, bool admitted);
void write_stat_record(struct stream *stream, const uint32_t *stat);
void write_output(struct stream *stream, const char *path, size_t length, bool slash, int terminator);
// `blocks` is a number in two words, the low one first.
void write_blocks(struct stream *stream, uint32_t depth, const uint32_t *blocks);
// Enters a directory of the one that the stream stands in. `type` is VISIT or ENTER.
void write_entering(struct stream *stream, struct directory *directory, unsigned type, const uint32_t *stat);
// Leaves directories until the stream stands in `target` or above it.
void leave_towards(struct stream *stream, const struct directory *target);
void move_to(struct stream *stream, struct directory *target);

// scan-task.c
struct task_result {
  enum task_state state;
  struct stream stream;
  struct task *rest;  // linked by `next`
  bool blocked;       // the thread had to wait for a disk or a network
};
struct task_result run_task(struct scan *scan, const struct task *task, int micros);
bool needs_question(const struct scan_settings *settings, const char *records, size_t size);
void index_names(struct name_set *set);

// scan-queue.c
enum { CHUNK_TEXT_ROOM = 2 * TEXT_ROOM, CHUNK_STATS_ROOM = 2 * STATS_ROOM };
void start_queue(struct scan *scan);
// Puts a task and the ENDING task for it before all others.
void submit_tasks(struct scan *scan, struct task *task, struct task *ending);
// Lets the first question's task go on, with what its listing now holds.
void answer_question(struct scan *scan, bool filters);
int resize_threads(struct scan *scan, int count);
// Fills `chunk`. For about `micros` it works while the chunk has room, or waits while it is empty. Questions end that.
void read_chunk(struct scan *scan, bool help, int micros);
// Ends the threads. From then on, what they had not come to is read unfiltered.
void halt_queue(struct scan *scan);
void free_queue(struct scan *scan);

#endif
