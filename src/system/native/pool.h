// I/O threads that take jobs first come, first served. Only the thread that made a pool may call these.
#ifndef TSFIND_POOL_H
#define TSFIND_POOL_H

#include "addon.h"

#include <pthread.h>

enum { MAX_THREADS = 64 };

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
  bool stopping;
  pthread_t threads[MAX_THREADS];
};

void add_job(struct jobs *jobs, struct job *job);

void pool_init(struct pool *pool);
// Puts `count` threads to work, as far as they can be started, and any others to sleep. Gives how many work.
int pool_resize(struct pool *pool, int count);
void pool_submit(struct pool *pool, struct jobs jobs);
// Runs up to `help` waiting jobs on this thread, then gives every finished job, as a list.
// If none is finished it waits up to `wait_millis` for one.
struct job *pool_collect(struct pool *pool, int help, int wait_millis);
// Lets running jobs finish, ends the threads, and gives all jobs not yet collected, run or not.
struct job *pool_stop(struct pool *pool);

#endif
