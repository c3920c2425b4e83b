// Reading a directory's entries.
#include "layer.h"

#include <stdlib.h>
#include <string.h>

void add_record(struct part *part, const char *name, unsigned type, uint64_t inode) {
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

int read_part(int directory, bool marks_end, void **stream, struct part **result) {
  struct part *part = pthread_getspecific(part_key);
  if (!part && (part = malloc(sizeof *part))) pthread_setspecific(part_key, part);
  if (!(*result = part)) return -ENOMEM;
  part->length = 0;
  part->count = 0;
  part->more = true;
  int outcome = fill_part(directory, marks_end, stream, part);
  // POSIX reads a directory that was removed while open as empty.
  if (outcome == -ENOENT) part->more = false;
  // The entries so far are kept. A lasting error comes again on the next call.
  return outcome == -ENOENT || part->count > 0 ? 0 : outcome;
}

// Gives the records. `summary` gets their count, whether more follow, and each one's inode as a double.
EXPORT(readDirectory) {
  int directory = descriptor_argument(call);
  uint32_t *summary = words_argument(call, 2 + 2 * MAX_PART_COUNT);
  if (call->failed) return NULL;
  struct part *part = NULL;
  void **stream = NULL;
  int outcome = stream_of(call->env, directory, &stream);
  if (outcome == 0) outcome = read_part(directory, false, stream, &part);
  if (outcome < 0) return number_result(call, outcome);
  *summary++ = (uint32_t)part->count;
  *summary++ = part->more;
  for (int i = 0; i < part->count; i++) memcpy(summary + 2 * i, &(double){(double)part->inodes[i]}, sizeof(double));
  return bytes_result(call, part->records, part->length);
}
