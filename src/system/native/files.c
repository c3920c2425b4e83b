// System calls on files and folders, all relative to a folder's descriptor.
#include "files.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { FOLDER_FLAGS = O_DIRECTORY | O_CLOEXEC };

// openat2(2) is newer than many C libraries' headers.
#ifndef SYS_openat2
#define SYS_openat2 437
#endif
enum { NO_OTHER_MOUNT = 0x01, NO_LINKS = 0x04 };
static atomic_bool lacks_openat2;

static int open_resolving(int at, const char *path, uint64_t resolve) {
  if (lacks_openat2) return -ENOSYS;
  uint64_t how[] = {O_RDONLY | FOLDER_FLAGS, 0, resolve};
  int folder = (int)SYSTEM_CALL(syscall(SYS_openat2, at, path, how, sizeof how));
  if (folder == -ENOSYS) lacks_openat2 = true;
  return folder;
}

int open_on_same_mount(int at, const char *path, enum links links) {
  return open_resolving(at, path, NO_OTHER_MOUNT | (links == FOLLOW_ALL ? 0 : NO_LINKS));
}

static int open_name_by_name(int at, char *path, enum links links) {
  int folder = at;
  for (bool last = false; !last;) {
    char *end = path + strspn(path, "/");
    end += strcspn(end, "/");
    char *next = end + strspn(end, "/");
    char cut = *end;
    last = !*next;
    bool follow = links == FOLLOW_ALL || (links == FOLLOW_LEADING && cut);
    int flags = (last ? O_RDONLY : O_PATH) | FOLDER_FLAGS | (follow ? 0 : O_NOFOLLOW);
    *end = '\0';
    int inner = (int)SYSTEM_CALL(openat(folder, path, flags));
    *end = cut;
    if (folder != at) close(folder);
    if ((folder = inner) < 0) break;
    path = next;
  }
  return folder;
}

int open_directory(int at, char *path, enum links links) {
  int flags = O_RDONLY | FOLDER_FLAGS | (links == FOLLOW_ALL ? 0 : O_NOFOLLOW);
  if (!strchr(path, '/')) return (int)SYSTEM_CALL(openat(at, path, flags));
  int folder = links == FOLLOW_NONE ? open_resolving(at, path, NO_LINKS)
                                    : (int)SYSTEM_CALL(openat(at, path, flags));
  // Sandboxes refuse openat2 with EPERM, and one call follows only 40 links.
  if (folder == -ENOSYS || folder == -EPERM || folder == -ENAMETOOLONG || folder == -ELOOP)
    return open_name_by_name(at, path, links);
  return folder;
}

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

// Not _Thread_local, which would clear all of it: a small folder touches only its first page.
static pthread_key_t part_key;
__attribute__((constructor)) static void make_part_key(void) { pthread_key_create(&part_key, free); }

int read_part(int folder, bool marks_end, struct part **result) {
  struct part *part = pthread_getspecific(part_key);
  if (!part && (part = malloc(sizeof *part))) pthread_setspecific(part_key, part);
  if (!(*result = part)) return -ENOMEM;
  part->length = 0;
  part->count = 0;
  part->more = true;
  while (part->more && part->length < PART_SIZE && part->count < PART_COUNT) {
    char *next = part->records + ((part->length + 7) & ~(size_t)7);
    int64_t size = SYSTEM_CALL(syscall(SYS_getdents64, folder, next, READ_SIZE));
    // POSIX reads a folder that was removed while open as empty.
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

static uint32_t *write_wide(uint32_t *words, uint64_t value) {
  *words++ = (uint32_t)value;
  *words++ = (uint32_t)(value >> 32);
  return words;
}

static uint32_t *write_time(uint32_t *words, struct statx_timestamp time) {
  words = write_wide(words, (uint64_t)time.tv_sec);
  *words++ = time.tv_nsec;
  return words;
}

int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]) {
  struct statx stat;
  int outcome = (int)SYSTEM_CALL(statx(at, path, flags | AT_NO_AUTOMOUNT, STATX_BASIC_STATS | STATX_BTIME, &stat));
  if (outcome < 0) return outcome;
  *words++ = stat.stx_mode;
  *words++ = stat.stx_nlink;
  *words++ = stat.stx_uid;
  *words++ = stat.stx_gid;
  words = write_wide(words, stat.stx_size);
  words = write_wide(words, stat.stx_blocks);
  words = write_wide(words, stat.stx_ino);
  words = write_wide(words, makedev(stat.stx_dev_major, stat.stx_dev_minor));
  words = write_wide(words, makedev(stat.stx_rdev_major, stat.stx_rdev_minor));
  words = write_time(words, stat.stx_atime);
  words = write_time(words, stat.stx_mtime);
  words = write_time(words, stat.stx_ctime);
  words = write_time(words, stat.stx_btime);
  *words++ = (stat.stx_mask & STATX_BTIME) != 0;
  *words++ = (uint32_t)stat.stx_attributes;
  *words = stat.stx_blksize;
  return 0;
}

// The folders that one JavaScript thread has open. A worker that is terminated cannot close its own.
struct open_folders {
  size_t size;
  bool *is_open;
};

static void close_folders_left(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  struct open_folders *folders = data;
  for (size_t folder = 0; folder < folders->size; folder++)
    if (folders->is_open[folder]) close((int)folder);
  free(folders->is_open);
  free(folders);
}

// False when there is no memory for the note.
static bool note_folder(napi_env env, size_t folder, bool is_open) {
  struct open_folders *folders = NULL;
  napi_get_instance_data(env, (void **)&folders);
  if (!folders) {
    if (!(folders = calloc(1, sizeof *folders))) return false;
    napi_set_instance_data(env, folders, close_folders_left, NULL);
  }
  if (folder >= folders->size) {
    size_t size = 2 * folder + 64;
    bool *grown = realloc(folders->is_open, size * sizeof *grown);
    if (!grown) return false;
    memset(grown + folders->size, 0, (size - folders->size) * sizeof *grown);
    *folders = (struct open_folders){size, grown};
  }
  folders->is_open[folder] = is_open;
  return true;
}

EXPORT(openDirectory) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  enum links links = (enum links)integer_argument(call, FOLLOW_NONE, FOLLOW_ALL);
  if (call->failed) return NULL;
  int folder = open_directory(at, path, links);
  if (folder < 0 || note_folder(call->env, (size_t)folder, true)) return number_result(call, folder);
  close(folder);
  return number_result(call, -ENOMEM);
}

// Gives the records. `summary` gets their count, whether more follow, and each one's inode.
EXPORT(readDirectory) {
  int folder = descriptor_argument(call);
  uint32_t *summary = words_argument(call, 2 + 2 * MAX_PART_COUNT);
  if (call->failed) return NULL;
  struct part *part;
  int outcome = read_part(folder, false, &part);
  if (outcome < 0) return number_result(call, outcome);
  *summary++ = (uint32_t)part->count;
  *summary++ = part->more;
  for (int i = 0; i < part->count; i++) summary = write_wide(summary, part->inodes[i]);
  return bytes_result(call, part->records, part->length);
}

EXPORT(fileSystemType) {
  int folder = descriptor_argument(call);
  if (call->failed) return NULL;
  struct statfs file_system;
  int64_t outcome = SYSTEM_CALL(fstatfs(folder, &file_system));
  return number_result(call, outcome < 0 ? outcome : (int64_t)(uint32_t)file_system.f_type);
}

EXPORT(closeDirectory) {
  int folder = descriptor_argument(call);
  if (call->failed || folder < 0) return NULL;
  note_folder(call->env, (size_t)folder, false);
  close(folder);
  return NULL;
}

EXPORT(stat) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = boolean_argument(call) ? 0 : AT_SYMLINK_NOFOLLOW;
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_stat(at, path, flags, words));
}

EXPORT(statDirectory) {
  int folder = descriptor_argument(call);
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_stat(folder, "", AT_EMPTY_PATH, words));
}

EXPORT(readLink) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  if (call->failed) return NULL;
  char target[4 * PATH_MAX];
  int64_t length = SYSTEM_CALL(readlinkat(at, path, target, sizeof target));
  if (length == sizeof target) length = -ENAMETOOLONG;
  return length < 0 ? number_result(call, length) : bytes_result(call, target, (size_t)length);
}

EXPORT(access) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int mode = (int)integer_argument(call, 0, R_OK | W_OK | X_OK);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(faccessat(at, path, mode, 0)));
}

EXPORT(remove) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = boolean_argument(call) ? AT_REMOVEDIR : 0;
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(unlinkat(at, path, flags)));
}

EXPORT(openFile) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY | (boolean_argument(call) ? 0 : O_NOFOLLOW);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(openat(at, path, flags)));
}

// The limit less the lowest free descriptor, which is about the number in use.
EXPORT(spareDescriptors) {
  struct rlimit limit;
  int lowest = open("/", O_PATH | O_CLOEXEC);
  if (lowest >= 0) close(lowest);
  if (lowest < 0 || getrlimit(RLIMIT_NOFILE, &limit) < 0) return number_result(call, 0);
  return number_result(call, (limit.rlim_cur > INT_MAX ? INT_MAX : (int64_t)limit.rlim_cur) - lowest);
}

EXPORT(isTerminal) {
  int descriptor = descriptor_argument(call);
  return call->failed ? NULL : number_result(call, isatty(descriptor));
}

EXPORT(describeError) {
  int number = (int)integer_argument(call, 1, 4095);
  if (call->failed) return NULL;
  const char *wording = strerror(number);
  return bytes_result(call, wording, strlen(wording));
}
