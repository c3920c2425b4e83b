// Reads a directory for a scan, and puts its records in the walk's order.
#include "layer.h"
#include "scan.h"

#include <stdlib.h>
#include <string.h>

// A thread holds a listing whole. JavaScript takes a larger one, part by part.
enum { LARGEST_LISTING = 2 << 20 };

struct sort_key {
  uint64_t inode;
  const char *record;
};

// The records of a directory so far, and a key for each.
struct reading {
  char *records;
  struct sort_key *keys;
  size_t length, count;
};

struct listing *new_listing(const char *records, size_t length) {
  struct listing *listing = malloc(sizeof *listing + length);
  if (!listing) return NULL;
  *listing = (struct listing){.references = 1, .kind = NAMES, .length = length};
  if (records) memcpy(listing->records, records, length);
  return listing;
}

void release_listing(struct listing *listing) {
  if (listing && --listing->references == 0) free(listing);
}

static int compare_names(const void *first, const void *second) {
  const char *a = ((const struct sort_key *)first)->record, *b = ((const struct sort_key *)second)->record;
  size_t a_length = name_length(a), b_length = name_length(b);
  int order = memcmp(a + HEADER_LENGTH, b + HEADER_LENGTH, a_length < b_length ? a_length : b_length);
  return order != 0 ? order : (int)a_length - (int)b_length;
}

// Hard links keep the order in which they were listed.
static int compare_inodes(const void *first, const void *second) {
  const struct sort_key *a = first, *b = second;
  if (a->inode != b->inode) return a->inode < b->inode ? -1 : 1;
  return (a->record > b->record) - (a->record < b->record);
}

static struct listing *sorted_listing(struct reading reading, int (*compare)(const void *, const void *)) {
  struct listing *listing = new_listing(NULL, reading.length);
  if (!listing) return NULL;
  const char *record = reading.records;
  for (size_t index = 0; index < reading.count; record += HEADER_LENGTH + name_length(record))
    reading.keys[index++].record = record;
  qsort(reading.keys, reading.count, sizeof *reading.keys, compare);
  char *next = listing->records;
  for (size_t index = 0, size; index < reading.count; index++, next += size)
    memcpy(next, reading.keys[index].record, size = HEADER_LENGTH + name_length(reading.keys[index].record));
  return listing;
}

static struct listing *small_listing(const struct scan_settings *settings, struct part *part) {
  if (!settings->sorts_by_name || part->count < 2) return new_listing(part->records, part->length);
  struct sort_key keys[part->count];
  return sorted_listing((struct reading){part->records, keys, part->length, (size_t)part->count}, compare_names);
}

static struct listing *ordered_listing(const struct scan_settings *settings, struct reading reading) {
  if (settings->sorts_by_name) return sorted_listing(reading, compare_names);
  if (reading.count > settings->by_inode_above) return sorted_listing(reading, compare_inodes);
  return new_listing(reading.records, reading.length);
}

static bool add_part(const struct scan_settings *settings, struct reading *reading, const struct part *part) {
  if (reading->length + part->length > LARGEST_LISTING || reading->count + (size_t)part->count > settings->most_entries)
    return false;
  memcpy(reading->records + reading->length, part->records, part->length);
  reading->length += part->length;
  for (int index = 0; index < part->count; index++) reading->keys[reading->count++].inode = part->inodes[index];
  return true;
}

static bool is_on_root_device(const struct scan_settings *settings, int directory) {
  struct stat own, root;
  return fstat(directory, &own) == 0 && fstat(settings->root, &root) == 0 && own.st_dev == root.st_dev;
}

// `part` is the first of several.
static struct listing *large_listing(const struct scan_settings *settings, int directory, bool marks_end, void **stream,
                                     struct part *part) {
  if (settings->asks_of_entries || !is_on_root_device(settings, directory)) return NULL;
  // Pages that are not filled cost nothing.
  struct reading reading = {.records = malloc(LARGEST_LISTING), .keys = malloc(settings->most_entries * sizeof *reading.keys)};
  bool is_read = reading.records && reading.keys && add_part(settings, &reading, part);
  while (is_read && part->more)
    is_read = read_part(directory, marks_end, stream, &part) == 0 && add_part(settings, &reading, part);
  // A question has room for only one part.
  bool can_take = is_read && !needs_question(settings, reading.records, reading.length);
  struct listing *listing = can_take ? ordered_listing(settings, reading) : NULL;
  free(reading.records);
  free(reading.keys);
  return listing;
}

struct listing *read_listing(const struct scan_settings *settings, int directory, bool marks_end) {
  void *stream = NULL;
  struct part *part;
  struct listing *listing = NULL;
  if (read_part(directory, marks_end, &stream, &part) == 0)
    listing = part->more ? large_listing(settings, directory, marks_end, &stream, part) : small_listing(settings, part);
  close_stream(stream);
  return listing;
}
