// Opening and reading directories, and reading metadata, with Linux's own calls.
#include "../layer.h"

#include <stdatomic.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

// openat2(2) is newer than many C libraries' headers.
#ifndef SYS_openat2
#define SYS_openat2 437
#endif
enum { NO_OTHER_MOUNT = 0x01, NO_LINKS = 0x04 };
static atomic_bool lacks_openat2;

static int open_resolving(int at, const char *path, uint64_t resolve) {
  if (lacks_openat2) return -ENOSYS;
  uint64_t how[] = {O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0, resolve};
  int directory = (int)SYSTEM_CALL(syscall(SYS_openat2, at, path, how, sizeof how));
  if (directory == -ENOSYS) lacks_openat2 = true;
  return directory;
}

int open_on_same_mount(int at, const char *path, enum links links) {
  return open_resolving(at, path, NO_OTHER_MOUNT | (links == FOLLOW_ALL ? 0 : NO_LINKS));
}

int open_without_links(int at, const char *path) { return open_resolving(at, path, NO_LINKS); }

struct kernel_entry {
  uint64_t inode;
  int64_t offset;
  unsigned short size;
  unsigned char type;
  char name[];
};

// The descriptor's own offset keeps the place, so there is no stream.
int fill_part(int directory, bool marks_end, void **stream, struct part *part) {
  (void)stream;
  while (part->more && has_room(part)) {
    // Packed in place: a record is always shorter than the kernel's entry that it comes from.
    char *next = part->records + ((part->length + 7) & ~(size_t)7);
    int64_t size = SYSTEM_CALL(syscall(SYS_getdents64, directory, next, READ_SIZE));
    if (size < 0) return (int)size;
    if (size == 0) part->more = false;
    for (int64_t at = 0; at < size;) {
      struct kernel_entry *entry = (struct kernel_entry *)(next + at);
      at += entry->size;
      if (marks_end && entry->offset == INT64_MAX) part->more = false;
      add_record(part, entry->name, entry->type, entry->inode);
    }
  }
  return 0;
}

void close_stream(void *stream) { (void)stream; }

bool marks_last_entry(int directory) {
  enum { EXT4_MAGIC = 0xEF53 };
  struct statfs file_system;
  return fstatfs(directory, &file_system) == 0 && file_system.f_type == EXT4_MAGIC;
}

EXPORT(fileSystemType) {
  int directory = descriptor_argument(call);
  if (call->failed) return NULL;
  struct statfs file_system;
  int64_t outcome = SYSTEM_CALL(fstatfs(directory, &file_system));
  return number_result(call, outcome < 0 ? outcome : (int64_t)(uint32_t)file_system.f_type);
}

// statx(2)'s result, which musl declares only since 1.2.5.
struct kernel_time {
  int64_t seconds;
  uint32_t nanoseconds, unused;
};

struct kernel_stat {
  uint32_t mask, block_size;
  uint64_t attributes;
  uint32_t links, uid, gid;
  uint16_t mode, unused;
  uint64_t inode, size, blocks, attributes_mask;
  struct kernel_time accessed, born, changed, modified;
  uint32_t special_major, special_minor, device_major, device_minor;
  uint64_t later_fields[14];
};
_Static_assert(sizeof(struct kernel_stat) == 256, "the kernel writes this much");
enum { BASIC_FIELDS = 0x7ff, BIRTH_FIELD = 0x800 };

static int stat_without_statx(int at, const char *path, int flags, uint32_t words[STAT_WORDS]) {
  struct stat stat;
  int outcome = (int)SYSTEM_CALL(fstatat(at, path, &stat, flags));
  if (outcome == 0) write_plain_stat(&stat, words);
  return outcome;
}

int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]) {
  struct kernel_stat stat;
  flags |= AT_NO_AUTOMOUNT;
  // Not the C library's statx, which may fall back by itself and then gives the attributes as all clear.
  int outcome = (int)SYSTEM_CALL(syscall(SYS_statx, at, path, flags, BASIC_FIELDS | BIRTH_FIELD, &stat));
  // Old kernels lack statx, and sandboxes forbid it. That is not remembered: one file system may refuse
  // what the others answer.
  if (outcome == -EPERM || outcome == -ENOSYS) return stat_without_statx(at, path, flags, words);
  if (outcome < 0) return outcome;
  *words++ = stat.mode;
  *words++ = stat.links;
  *words++ = stat.uid;
  *words++ = stat.gid;
  words = write_wide(words, stat.size);
  words = write_wide(words, stat.blocks);
  words = write_wide(words, stat.inode);
  words = write_wide(words, makedev(stat.device_major, stat.device_minor));
  words = write_wide(words, makedev(stat.special_major, stat.special_minor));
  words = write_time(words, stat.accessed.seconds, stat.accessed.nanoseconds);
  words = write_time(words, stat.modified.seconds, stat.modified.nanoseconds);
  words = write_time(words, stat.changed.seconds, stat.changed.nanoseconds);
  words = write_time(words, stat.born.seconds, stat.born.nanoseconds);
  *words++ = (stat.mask & BIRTH_FIELD) != 0;
  *words++ = (uint32_t)stat.attributes;
  *words = stat.block_size;
  return 0;
}

int write_descriptor_stat(int descriptor, uint32_t words[STAT_WORDS]) {
  return write_stat(descriptor, "", AT_EMPTY_PATH, words);
}
