// I/O threads that take jobs first come, first served. Only one thread at a time may call these.
#ifndef TSFIND_POOL_H
#define TSFIND_POOL_H

#include "addon.h"

#include <pthread.h>

enum { MAX_THREADS = 64, ALL_DESCRIPTORS = -1 };

// The first member of a larger struct. `run` has half a megabyte of stack.
struct job {
  struct job *next;
  void (*run)(struct job *);
};

struct jobs {
  struct job *first, *last;
};

struct pool {
  pthread_mutex_t lock;
  pthread_cond_t has_work, has_result, resized;
  struct jobs waiting, finished;
  int thread_count, started_count, active_count, idle_count;
  int sole_descriptor;
  bool stopping;
  pthread_t threads[MAX_THREADS];
};

void add_job(struct jobs *jobs, struct job *job);
// For a list of jobs that own no other memory. Gives how many there were.
int free_jobs(struct job *first);

// For a job that paces itself: the time, and how often its thread has had to wait.
int64_t now_micros(void);
long times_blocked(void);

// For a lock that is held for a few instructions, where spinning beats sleeping.
void init_short_lock(pthread_mutex_t *lock);
// For a condition that `wait_until` is used on. Its deadline is in the time of `now_micros`.
void init_timed_condition(pthread_cond_t *condition);
void wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t micros);

// If jobs need only one of the process's descriptors, name it: each thread then tries to get a table of
// its own, where opening and closing take no lock that others want. Otherwise give ALL_DESCRIPTORS.
void pool_init(struct pool *pool, int sole_descriptor);
bool thread_has_own_table(void);
// Puts `count` threads to work, as far as they can be started, and any others to sleep. Gives how many work.
int pool_resize(struct pool *pool, int count);
void pool_submit(struct pool *pool, struct jobs jobs);
// Runs up to `help` waiting jobs on this thread, then gives every finished job, as a list.
// If none is finished it waits up to `wait_millis` for one.
struct job *pool_collect(struct pool *pool, int help, int wait_millis);
// Lets running jobs finish, ends the threads, and gives all jobs not yet collected, run or not.
struct job *pool_stop(struct pool *pool);

#endif
