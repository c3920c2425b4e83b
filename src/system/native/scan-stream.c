// Writes the records of a scan's stream. A directory is entered in the stream only when something in it is
// kept, so JavaScript never hears of the others.
#include "scan.h"

#include <string.h>

void write_record(struct stream *stream, unsigned type, const void *name, size_t length) {
  char *record = stream->text + stream->length;
  record[0] = (char)(type << 4 | length >> 8);
  record[1] = (char)length;
  memcpy(record + HEADER_LENGTH, name, length);
  stream->length += HEADER_LENGTH + length;
}

void write_admitted(struct stream *stream, bool admitted) {
  if (stream->admitted != (admitted ? YES : NO)) write_record(stream, ADMITTED, &admitted, 1);
  stream->admitted = admitted ? YES : NO;
}

void write_stat_record(struct stream *stream, const uint32_t *stat) {
  if (!stat) return;
  memcpy(stream->stats + stream->stat_count++ * STAT_WORDS, stat, STAT_WORDS * sizeof *stat);
  write_record(stream, STAT, "", 0);
}

static void put_number(char *at, uint32_t number) {
  for (int shift = 24; shift >= 0; shift -= 8) *at++ = (char)(number >> shift);
}

static uint32_t get_number(const char *at) {
  const uint8_t *bytes = (const uint8_t *)at;
  return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

// Says whether the last record was an OUTPUT already.
static bool begin_output(struct stream *stream) {
  if (stream->length > 0 && stream->output_end == stream->length) return true;
  stream->output_at = stream->length + HEADER_LENGTH;
  write_record(stream, OUTPUT, (char[8]){0}, 8);
  return false;
}

static void count_output(struct stream *stream) {
  char *numbers = stream->text + stream->output_at;
  put_number(numbers, (uint32_t)(stream->length - stream->output_at - 8));
  put_number(numbers + 4, get_number(numbers + 4) + 1);
  stream->output_end = stream->length;
}

void write_output(struct stream *stream, const char *path, size_t length, bool slash, int terminator) {
  begin_output(stream);
  if (terminator >= 0) {
    memcpy(stream->text + stream->length, path, length);
    stream->length += length;
    if (slash) stream->text[stream->length++] = '/';
    stream->text[stream->length++] = (char)terminator;
  }
  count_output(stream);
}

void write_blocks(struct stream *stream, uint32_t depth, const uint32_t *blocks) {
  enum { SUM_LENGTH = 12 };
  if (!begin_output(stream) || get_number(stream->text + stream->length - SUM_LENGTH) != depth) {
    memset(stream->text + stream->length, 0, SUM_LENGTH);
    put_number(stream->text + stream->length, depth);
    stream->length += SUM_LENGTH;
  }
  char *sum = stream->text + stream->length - 8;
  uint64_t low = (uint64_t)get_number(sum + 4) + blocks[0];
  put_number(sum, get_number(sum) + blocks[1] + (uint32_t)(low >> 32));
  put_number(sum + 4, (uint32_t)low);
  count_output(stream);
}

static void stand_in(struct stream *stream, struct directory *directory) {
  hold_directory(directory);
  release_directory(stream->last);
  stream->last = directory;
}

void write_entering(struct stream *stream, struct directory *directory, unsigned type, const uint32_t *stat) {
  write_stat_record(stream, stat);
  write_record(stream, type, directory->name, directory->name_length);
  stand_in(stream, directory);
}

void leave_towards(struct stream *stream, const struct directory *target) {
  struct directory *here = stream->last;
  while (here != target) {
    if (target->depth > here->depth) {
      target = target->parent;
    } else {
      write_record(stream, LEAVE, "", 0);
      here = here->parent;
    }
  }
  if (here != stream->last) stand_in(stream, here);
}

static void enter_down_to(struct stream *stream, struct directory *target) {
  if (stream->last == target) return;
  enter_down_to(stream, target->parent);
  write_entering(stream, target, ENTER, target->stat);
}

void move_to(struct stream *stream, struct directory *target) {
  if (!stream->last) {
    stream->first = hold_directory(target);
    stand_in(stream, target);
  }
  leave_towards(stream, target);
  enter_down_to(stream, target);
}
