// Gives a copy its source's metadata, in an order that never opens it to more people than the source.
#include "../layer.h"

#include <stdio.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

// The kernel's limit on one attribute, and on a file's list of names.
enum { LARGEST_SIZE = 64 * 1024 };
static const char ACCESS_ACL[] = "system.posix_acl_access", DEFAULT_ACL[] = "system.posix_acl_default";

// Most calls refuse an O_PATH descriptor. Its entry in /proc is a path that nobody can swap.
struct file {
  int descriptor;
  char path[32];
};

static struct file file_of(int descriptor, bool is_path_only) {
  struct file file = {.descriptor = descriptor};
  if (is_path_only) snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", descriptor);
  return file;
}

#define ON_FILE(call, file, ...) \
  (int)SYSTEM_CALL(*(file)->path ? call((file)->path, __VA_ARGS__) : f##call((file)->descriptor, __VA_ARGS__))

static int copy_attribute(struct file *from, struct file *to, const char *name) {
  char value[LARGEST_SIZE];
  int size = ON_FILE(getxattr, from, name, value, sizeof value);
  if (size < 0) return size == -ENODATA ? 0 : size;
  return ON_FILE(setxattr, to, name, value, (size_t)size, 0);
}

// A new file inherits ACLs from its directory, so one that the source lacks has to be taken off.
static int copy_acl(struct file *from, struct file *to, const char *name, bool in_source) {
  if (in_source) return copy_attribute(from, to, name);
  return ON_FILE(getxattr, to, name, NULL, 0) > 0 ? ON_FILE(removexattr, to, name) : 0;
}

static int copy_attributes(struct file *from, struct file *to, mode_t mode) {
  char names[LARGEST_SIZE];
  int length = from->descriptor < 0 ? 0 : ON_FILE(listxattr, from, NULL, 0);
  if (length > 0) length = ON_FILE(listxattr, from, names, sizeof names);
  if (length < 0 && length != -ENOTSUP && length != -ENOENT) return length;
  bool has_access = false, has_default = false;
  for (int at = 0; at < length; at += (int)strlen(names + at) + 1) {
    if (!strcmp(names + at, ACCESS_ACL)) {
      has_access = true;
    } else if (!strcmp(names + at, DEFAULT_ACL)) {
      has_default = true;
    } else {
      int outcome = copy_attribute(from, to, names + at);
      // As with owners, what this user or file system is not allowed to set is left out.
      if (outcome < 0 && outcome != -ENOTSUP && outcome != -EPERM && outcome != -EACCES) return outcome;
    }
  }
  // Last, because an ACL sets the mode, and writing an attribute takes write permission.
  int outcome = S_ISDIR(mode) ? copy_acl(from, to, DEFAULT_ACL, has_default) : 0;
  return outcome < 0 || S_ISLNK(mode) ? outcome : copy_acl(from, to, ACCESS_ACL, has_access);
}

// Links and special files are open with O_PATH.
int copy_metadata(int from, int to, const struct stat *wanted) {
  mode_t mode = wanted->st_mode;
  bool is_special = !S_ISREG(mode) && !S_ISDIR(mode);
  bool is_unlistable = S_ISDIR(mode) && (fcntl(to, F_GETFL) & O_PATH);
  struct file source = file_of(from, is_special), copy = file_of(to, is_special || is_unlistable);
  struct stat now;
  int outcome = (int)SYSTEM_CALL(fstat(to, &now));
  if (outcome == 0 && (now.st_uid != wanted->st_uid || now.st_gid != wanted->st_gid))
    outcome = (int)SYSTEM_CALL(fchownat(to, "", wanted->st_uid, wanted->st_gid, AT_EMPTY_PATH));
  if (outcome == -EPERM || outcome == -EINVAL) {
    (void)SYSTEM_CALL(fchownat(to, "", (uid_t)-1, wanted->st_gid, AT_EMPTY_PATH));
    // Set-ID bits on a file with another owner would grant the wrong user's rights.
    if (!S_ISDIR(mode)) mode &= ~(mode_t)(S_ISUID | S_ISGID | S_ISVTX);
    outcome = 0;
  }
  if (outcome == 0) outcome = copy_attributes(&source, &copy, mode);
  if (outcome == 0 && !S_ISLNK(mode)) outcome = ON_FILE(chmod, &copy, mode & 07777);
  // After a failure the times stay wrong, so that an update tries the file again.
  if (outcome < 0) return outcome;
  struct timespec times[] = {wanted->st_atim, wanted->st_mtim};
  if (!*copy.path) return (int)SYSTEM_CALL(futimens(to, times));
  // Linux takes an empty path here since 5.8.
  outcome = (int)SYSTEM_CALL(utimensat(to, "", times, AT_EMPTY_PATH));
  return outcome == -EINVAL ? (int)SYSTEM_CALL(utimensat(AT_FDCWD, copy.path, times, 0)) : outcome;
}

int copy_metadata_by_name(int from_directory, const char *from_name, bool follow, int at, const char *name,
                          const struct stat *wanted) {
  struct stat made;
  int from = (int)SYSTEM_CALL(openat(from_directory, from_name, O_PATH | O_CLOEXEC | (follow ? 0 : O_NOFOLLOW)));
  int to = from < 0 ? from : (int)SYSTEM_CALL(openat(at, name, O_PATH | O_CLOEXEC | O_NOFOLLOW));
  int outcome = to < 0 ? to : (int)SYSTEM_CALL(fstat(to, &made));
  // Another process may have put a link to some other file in its place.
  if (outcome == 0 && ((made.st_mode ^ wanted->st_mode) & S_IFMT || made.st_nlink > 1)) outcome = -ESTALE;
  if (outcome == 0) outcome = copy_metadata(from, to, wanted);
  if (from >= 0) close(from);
  if (to >= 0) close(to);
  return outcome;
}
