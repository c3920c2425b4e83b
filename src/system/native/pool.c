#include "pool.h"
#include "layer.h"

#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

// glibc takes the program's thread-local storage out of this, and ThreadSanitizer's is three quarters of a megabyte.
enum { STACK_SIZE = 1536 * 1024 };

static void append(struct jobs *jobs, struct jobs more) {
  if (!more.first) return;
  if (jobs->first)
    jobs->last->next = more.first;
  else
    jobs->first = more.first;
  jobs->last = more.last;
}

void add_job(struct jobs *jobs, struct job *job) {
  job->next = NULL;
  append(jobs, (struct jobs){job, job});
}

int free_jobs(struct job *first) {
  int count = 0;
  for (struct job *next; first; first = next, count++) {
    next = first->next;
    free(first);
  }
  return count;
}

// Called with the lock held, and holds it again on return.
static void run_first_job(struct pool *pool) {
  struct job *job = pool->waiting.first;
  pool->waiting.first = job->next;
  pthread_mutex_unlock(&pool->lock);
  job->run(job);
  pthread_mutex_lock(&pool->lock);
  add_job(&pool->finished, job);
}

int64_t now_micros(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static _Thread_local bool has_own_table;

bool thread_has_own_table(void) { return has_own_table; }

static void *work(void *argument) {
  struct pool *pool = argument;
  has_own_table = take_own_table(pool->sole_descriptor);
  pthread_mutex_lock(&pool->lock);
  int number = pool->started_count++;
  while (!pool->stopping) {
    if (number >= pool->active_count) {
      pthread_cond_wait(&pool->resized, &pool->lock);
    } else if (pool->waiting.first) {
      run_first_job(pool);
      pthread_cond_signal(&pool->has_result);
    } else {
      pool->idle_count++;
      pthread_cond_wait(&pool->has_work, &pool->lock);
      pool->idle_count--;
    }
  }
  pthread_mutex_unlock(&pool->lock);
  // The kernel would close it only after the thread has been joined.
  if (has_own_table) close(pool->sole_descriptor);
  return NULL;
}

void init_short_lock(pthread_mutex_t *lock) {
#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
  *lock = (pthread_mutex_t)PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
#else
  pthread_mutex_init(lock, NULL);
#endif
}

void pool_init(struct pool *pool, int sole_descriptor) {
  *pool = (struct pool){.has_work = PTHREAD_COND_INITIALIZER, .resized = PTHREAD_COND_INITIALIZER,
                        .sole_descriptor = sole_descriptor};
  init_short_lock(&pool->lock);
  init_timed_condition(&pool->has_result);
}

static void wake_all(struct pool *pool) {
  pthread_cond_broadcast(&pool->has_work);
  pthread_cond_broadcast(&pool->resized);
}

int pool_resize(struct pool *pool, int count) {
  pthread_mutex_lock(&pool->lock);
  pool->active_count = count;
  wake_all(pool);
  pthread_mutex_unlock(&pool->lock);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  // A thread inherits the mask, and signals belong to the program's own threads.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  while (pool->thread_count < count && pool->thread_count < MAX_THREADS &&
         pthread_create(&pool->threads[pool->thread_count], &attributes, work, pool) == 0)
    pool->thread_count++;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return pool->thread_count < count ? pool->thread_count : count;
}

void pool_submit(struct pool *pool, struct jobs jobs) {
  int count = 0;
  for (struct job *job = jobs.first; job; job = job->next) count++;
  pthread_mutex_lock(&pool->lock);
  append(&pool->waiting, jobs);
  if (count > pool->idle_count) count = pool->idle_count;
  pthread_mutex_unlock(&pool->lock);
  while (count-- > 0) pthread_cond_signal(&pool->has_work);
}

struct job *pool_collect(struct pool *pool, int help, int wait_millis) {
  pthread_mutex_lock(&pool->lock);
  while (help-- > 0 && pool->waiting.first) run_first_job(pool);
  if (!pool->finished.first && wait_millis > 0)
    wait_until(&pool->has_result, &pool->lock, now_micros() + wait_millis * INT64_C(1000));
  struct job *finished = pool->finished.first;
  pool->finished.first = NULL;
  pthread_mutex_unlock(&pool->lock);
  return finished;
}

struct job *pool_stop(struct pool *pool) {
  pthread_mutex_lock(&pool->lock);
  pool->stopping = true;
  wake_all(pool);
  pthread_mutex_unlock(&pool->lock);
  for (int i = 0; i < pool->thread_count; i++) pthread_join(pool->threads[i], NULL);
  pthread_cond_destroy(&pool->has_work);
  pthread_cond_destroy(&pool->has_result);
  pthread_cond_destroy(&pool->resized);
  pthread_mutex_destroy(&pool->lock);
  append(&pool->finished, pool->waiting);
  return pool->finished.first;
}
