// Gives a copy its source's owner, mode and times. POSIX has no calls for extended attributes or ACLs.
#include "../layer.h"

#include <unistd.h>

// An open file, or with a name, an entry of the open directory. A link in that name is never followed.
struct file {
  int descriptor;
  const char *name;
};

static int set_owner(struct file file, uid_t uid, gid_t gid) {
  return (int)SYSTEM_CALL(file.name ? fchownat(file.descriptor, file.name, uid, gid, AT_SYMLINK_NOFOLLOW)
                                    : fchown(file.descriptor, uid, gid));
}

static int set_mode(struct file file, mode_t mode) {
  return (int)SYSTEM_CALL(file.name ? fchmodat(file.descriptor, file.name, mode, AT_SYMLINK_NOFOLLOW)
                                    : fchmod(file.descriptor, mode));
}

static int set_times(struct file file, const struct stat *wanted) {
  struct timespec times[] = {wanted->st_atim, wanted->st_mtim};
  return (int)SYSTEM_CALL(file.name ? utimensat(file.descriptor, file.name, times, AT_SYMLINK_NOFOLLOW)
                                    : futimens(file.descriptor, times));
}

static int set_metadata(struct file file, const struct stat *now, const struct stat *wanted) {
  mode_t mode = wanted->st_mode;
  bool is_owned = now->st_uid == wanted->st_uid && now->st_gid == wanted->st_gid;
  int outcome = is_owned ? 0 : set_owner(file, wanted->st_uid, wanted->st_gid);
  if (outcome == -EPERM || outcome == -EINVAL) {
    set_owner(file, (uid_t)-1, wanted->st_gid);
    // Set-ID bits on a file with another owner would grant the wrong user's rights.
    if (!S_ISDIR(mode)) mode &= ~(mode_t)(S_ISUID | S_ISGID | S_ISVTX);
    outcome = 0;
  }
  if (outcome == 0 && !S_ISLNK(mode)) outcome = set_mode(file, mode & 07777);
  // After a failure the times stay wrong, so that an update tries the file again.
  return outcome < 0 ? outcome : set_times(file, wanted);
}

int copy_metadata(int from, int to, const struct stat *wanted) {
  (void)from;
  struct stat now;
  int outcome = (int)SYSTEM_CALL(fstat(to, &now));
  if (outcome < 0) return outcome;
  outcome = set_metadata((struct file){to, NULL}, &now, wanted);
  // A system may refuse these calls on a directory that was opened with O_SEARCH.
  return outcome == -EBADF && S_ISDIR(now.st_mode) ? set_metadata((struct file){to, "."}, &now, wanted) : outcome;
}

// A link or socket cannot be opened, so another process could still swap the name after the check.
int copy_metadata_by_name(int from_directory, const char *from_name, bool follow, int at, const char *name,
                          const struct stat *wanted) {
  (void)from_directory, (void)from_name, (void)follow;
  struct stat made;
  int outcome = (int)SYSTEM_CALL(fstatat(at, name, &made, AT_SYMLINK_NOFOLLOW));
  if (outcome < 0) return outcome;
  if ((made.st_mode ^ wanted->st_mode) & S_IFMT || made.st_nlink > 1) return -ESTALE;
  return set_metadata((struct file){at, name}, &made, wanted);
}
