// Reading a directory's entries.
#include "files.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

struct kernel_entry {
  uint64_t inode;
  int64_t offset;
  unsigned short size;
  unsigned char type;
  char name[];
};

// Packs in place: a record is always shorter than the kernel's entry that it comes from.
static void pack(struct part *part, const char *name, unsigned type, uint64_t inode) {
  if (name[0] == '.' && (!name[1] || (name[1] == '.' && !name[2]))) return;
  size_t length = strlen(name);
  char *record = part->records + part->length;
  memmove(record + HEADER_LENGTH, name, length);
  record[0] = (char)(type << 4 | length >> 8);
  record[1] = (char)length;
  part->length += HEADER_LENGTH + length;
  part->inodes[part->count++] = inode;
}

// Not _Thread_local, which would clear all of it: a small directory touches only its first page.
static pthread_key_t part_key;
__attribute__((constructor)) static void make_part_key(void) { pthread_key_create(&part_key, free); }

int read_part(int directory, bool marks_end, struct part **result) {
  struct part *part = pthread_getspecific(part_key);
  if (!part && (part = malloc(sizeof *part))) pthread_setspecific(part_key, part);
  if (!(*result = part)) return -ENOMEM;
  part->length = 0;
  part->count = 0;
  part->more = true;
  while (part->more && part->length < PART_SIZE && part->count < PART_COUNT) {
    char *next = part->records + ((part->length + 7) & ~(size_t)7);
    int64_t size = SYSTEM_CALL(syscall(SYS_getdents64, directory, next, READ_SIZE));
    // POSIX reads a directory that was removed while open as empty.
    if (size == 0 || size == -ENOENT) part->more = false;
    // The entries so far are kept. A lasting error comes again on the next call.
    else if (size < 0) return part->count ? 0 : (int)size;
    for (int64_t at = 0; at < size;) {
      struct kernel_entry *entry = (struct kernel_entry *)(next + at);
      at += entry->size;
      if (marks_end && entry->offset == INT64_MAX) part->more = false;
      pack(part, entry->name, entry->type, entry->inode);
    }
  }
  return 0;
}

bool marks_last_entry(int directory) {
  enum { EXT4_MAGIC = 0xEF53 };
  struct statfs file_system;
  return fstatfs(directory, &file_system) == 0 && file_system.f_type == EXT4_MAGIC;
}

// Gives the records. `summary` gets their count, whether more follow, and each one's inode.
EXPORT(readDirectory) {
  int directory = descriptor_argument(call);
  uint32_t *summary = words_argument(call, 2 + 2 * MAX_PART_COUNT);
  if (call->failed) return NULL;
  struct part *part;
  int outcome = read_part(directory, false, &part);
  if (outcome < 0) return number_result(call, outcome);
  *summary++ = (uint32_t)part->count;
  *summary++ = part->more;
  for (int i = 0; i < part->count; i++) summary = write_wide(summary, part->inodes[i]);
  return bytes_result(call, part->records, part->length);
}

EXPORT(fileSystemType) {
  int directory = descriptor_argument(call);
  if (call->failed) return NULL;
  struct statfs file_system;
  int64_t outcome = SYSTEM_CALL(fstatfs(directory, &file_system));
  return number_result(call, outcome < 0 ? outcome : (int64_t)(uint32_t)file_system.f_type);
}
