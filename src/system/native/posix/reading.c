// Reading directories with readdir, and metadata with fstatat.
#include "../layer.h"

#include <dirent.h>
#include <unistd.h>

int open_on_same_mount(int at, const char *path, enum links links) {
  (void)at, (void)path, (void)links;
  return -ENOSYS;
}

int open_without_links(int at, const char *path) {
  (void)at, (void)path;
  return -ENOSYS;
}

bool marks_last_entry(int directory) {
  (void)directory;
  return false;
}

// closedir closes the descriptor that it was given, and the caller's must stay open.
static int open_stream(int directory, void **stream) {
  int copy = (int)SYSTEM_CALL(fcntl(directory, F_DUPFD_CLOEXEC, 0));
  if (copy < 0) return copy;
  if ((*stream = fdopendir(copy))) return 0;
  int outcome = -errno;
  close(copy);
  return outcome;
}

int fill_part(int directory, bool marks_end, void **stream, struct part *part) {
  (void)marks_end;
  int outcome = *stream ? 0 : open_stream(directory, stream);
  if (outcome < 0) return outcome;
  while (part->more && has_room(part)) {
    errno = 0;
    struct dirent *entry = readdir(*stream);
    if (entry) add_record(part, entry->d_name, entry->d_type, entry->d_ino);
    else if (errno == 0) part->more = false;
    else if (errno != EINTR) return -errno;
  }
  if (part->more) return 0;
  close_stream(*stream);
  *stream = NULL;
  return 0;
}

void close_stream(void *stream) {
  if (stream) closedir(stream);
}

int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]) {
  struct stat stat;
  int outcome = (int)SYSTEM_CALL(fstatat(at, path, &stat, flags));
  if (outcome == 0) write_plain_stat(&stat, words);
  return outcome;
}

int write_descriptor_stat(int descriptor, uint32_t words[STAT_WORDS]) {
  if (descriptor == AT_FDCWD) return write_stat(AT_FDCWD, ".", 0, words);
  struct stat stat;
  int outcome = (int)SYSTEM_CALL(fstat(descriptor, &stat));
  if (outcome == 0) write_plain_stat(&stat, words);
  return outcome;
}
