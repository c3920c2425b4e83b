// The directories and tasks of a scan, and their reference counts.
#include "scan.h"

#include <stdlib.h>
#include <string.h>

// `extra` bytes follow the name, for `stat` or `lineage`. `stat` points at them if there are any.
struct directory *new_directory(struct directory *parent, const char *name, size_t length, size_t extra) {
  size_t size = (sizeof(struct directory) + length + 7) & ~(size_t)7;
  struct directory *directory = malloc(size + extra);
  if (!directory) return NULL;
  *directory = (struct directory){
      .references = 1,
      .parent = hold_directory(parent),
      .depth = parent ? parent->depth + 1 : 0,
      .paths = parent ? parent->paths : NULL,
      .stat = extra > 0 ? (uint32_t *)((char *)directory + size) : NULL,
      .prefix_length = parent ? parent->prefix_length + length + 1 : length,
      .name_length = length,
  };
  memcpy(directory->name, name, length);
  return directory;
}

struct directory *hold_directory(struct directory *directory) {
  if (directory) directory->references++;
  return directory;
}

void release_directory(struct directory *directory) {
  while (directory && --directory->references == 0) {
    struct directory *parent = directory->parent;
    release_ignore_state(directory->ignore);
    if (!parent || parent->paths != directory->paths) free(directory->paths);
    free(directory);
    directory = parent;
  }
}

void write_prefix(const struct directory *directory, const struct directory *above, char *path) {
  for (; directory != above; directory = directory->parent) {
    memcpy(path + (directory->parent ? directory->parent->prefix_length : 0), directory->name, directory->name_length);
    if (directory->parent) path[directory->prefix_length - 1] = '/';
  }
}

// It takes references of its own.
struct task *new_task(enum task_state state, struct directory *directory, struct listing *listing, size_t start, size_t end) {
  struct task *task = malloc(sizeof *task);
  if (!task) return NULL;
  if (listing) listing->references++;
  *task = (struct task){.state = state, .directory = hold_directory(directory), .listing = listing, .start = start, .end = end};
  return task;
}

void free_task(struct task *task) {
  if (!task) return;
  release_listing(task->listing);
  release_directory(task->directory);
  release_directory(task->outer);
  release_directory(task->stream.first);
  release_directory(task->stream.last);
  // The text is in the same block.
  free(task->stream.stats);
  free(task);
}
