// Usage: meter SINK STALL_MS PROGRAM [ARGUMENT...]
// Runs a program with its output on a pipe, which is spliced into the file SINK after a pause, and
// prints what it cost as JSON. Done from Node, the start and the draining would weigh on the result,
// and the child's peak memory would begin at its parent's.
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int argc, char **argv) {
  if (argc < 4) errx(2, "usage: meter SINK STALL_MS PROGRAM [ARGUMENT...]");
  int sink = open(argv[1], O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), ends[2];
  if (sink < 0 || pipe2(ends, O_CLOEXEC) < 0) err(2, "%s", argv[1]);

  double start = now(), first_output = -1;
  pid_t child = fork();
  if (child < 0) err(2, "fork");
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    execvp(argv[3], argv + 3);
    err(127, "%s", argv[3]);
  }
  close(ends[1]);

  usleep(atoi(argv[2]) * 1000);
  ssize_t moved;
  while ((moved = splice(ends[0], NULL, sink, NULL, 1 << 20, 0)) > 0)
    if (first_output < 0) first_output = now() - start;
  if (moved < 0) err(2, "splice");

  int status;
  struct rusage usage;
  if (wait4(child, &status, 0, &usage) < 0) err(2, "wait");
  printf("{\"seconds\":%f,\"cpuSeconds\":%f,\"firstOutput\":%f,\"megabytes\":%f}\n", now() - start,
         seconds(usage.ru_utime) + seconds(usage.ru_stime), first_output, usage.ru_maxrss * 1024 / 1e6);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
