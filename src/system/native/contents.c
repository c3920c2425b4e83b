#include "contents.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// A scan cannot be stopped in the middle of a file, so a larger one is left to JavaScript.
enum { LARGEST_FILE = 64 * 1024 * 1024, CHUNK_SIZE = 64 * 1024 };

struct reader {
  int descriptor;
  int64_t size, done;
  bool at_end;
};

static bool open_reader(struct candidate *candidate, struct reader *reader) {
  struct stat stat;
  int descriptor = candidate->open_file(candidate);
  if (descriptor < 0) return false;
  if (fstat(descriptor, &stat) == 0 && S_ISREG(stat.st_mode) && stat.st_size <= LARGEST_FILE) {
    *reader = (struct reader){.descriptor = descriptor, .size = stat.st_size};
    return true;
  }
  close(descriptor);
  return false;
}

// Gives the number of bytes, 0 at the end, or a negative number.
static int64_t read_chunk(struct reader *reader, uint8_t *into) {
  if (reader->at_end) return 0;
  if (reader->done > LARGEST_FILE) return -EFBIG;
  int64_t count = SYSTEM_CALL(read(reader->descriptor, into, CHUNK_SIZE));
  if (count > 0) reader->done += count;
  // A short read that ends at the file's size saves the call that would give 0. In /proc, sizes are 0.
  reader->at_end = count < CHUNK_SIZE && reader->done == reader->size;
  return count;
}

typedef uint8_t block __attribute__((vector_size(16)));

static block block_at(const uint8_t *at) {
  block bytes;
  memcpy(&bytes, at, sizeof bytes);
  return bytes;
}

// Which of the block's places hold the literal's first byte, and its last byte at the right distance.
static block candidates_at(const uint8_t *at, size_t length, block first, block last) {
  return (block)((block_at(at) == first) & (block_at(at + length - 1) == last));
}

// Tries many places at once by the literal's first and last byte, which is several times as fast as memmem.
// Where too many places pass that test, memmem does the rest in linear time.
static bool holds(const uint8_t *text, size_t size, const uint8_t *literal, size_t length) {
  enum { STEP = 4 * sizeof(block) };
  const block first = (block){0} + literal[0], last = (block){0} + literal[length - 1];
  size_t at = 0;
  for (size_t compared = 0; at + length - 1 + STEP <= size && compared <= size; at += STEP) {
    const uint8_t *start = text + at;
    block hits[] = {candidates_at(start, length, first, last), candidates_at(start + 16, length, first, last),
                    candidates_at(start + 32, length, first, last), candidates_at(start + 48, length, first, last)};
    block any = hits[0] | hits[1] | hits[2] | hits[3];
    uint64_t words[STEP / 8];
    memcpy(words, &any, sizeof any);
    if ((words[0] | words[1]) == 0) continue;
    memcpy(words, hits, sizeof words);
    for (size_t word = 0; word < STEP / 8; word++) {
      // Each hit is a byte of ones. All our processors are little-endian.
      for (uint64_t bits = words[word] & 0x0101010101010101; bits != 0; bits &= bits - 1) {
        if (memcmp(start + 8 * word + __builtin_ctzll(bits) / 8, literal, length) == 0) return true;
        compared += length;
      }
    }
  }
  return memmem(text + at, size - at, literal, length) != NULL;
}

enum answer search_for_literal(struct candidate *candidate, const uint8_t *literal, size_t length) {
  struct reader reader;
  if (!open_reader(candidate, &reader)) return UNKNOWN;
  // The kernel copies faster to an aligned address.
  _Alignas(64) uint8_t buffer[MAX_LITERAL + CHUNK_SIZE];
  uint8_t *chunk = buffer + MAX_LITERAL;
  int64_t count;
  for (size_t kept = 0; (count = read_chunk(&reader, chunk)) > 0;) {
    size_t size = kept + (size_t)count;
    if (holds(chunk - kept, size, literal, length)) break;
    // A match may begin in this chunk and end in the next.
    kept = size < length ? size : length - 1;
    memmove(chunk - kept, chunk + count - kept, kept);
  }
  close(reader.descriptor);
  return count > 0 ? YES : count == 0 ? NO : UNKNOWN;
}

// Most bytes leave the state as it is. A loop that only tests for that need not wait for one look-up to start the next.
static unsigned read_text(struct automaton automaton, unsigned state, const uint8_t *at, const uint8_t *end) {
  while (at < end && state >= START_STATE) {
    const uint8_t *row = automaton.rows + state * automaton.width;
    while (at < end && row[automaton.columns[*at]] == state) at++;
    if (at < end) state = row[automaton.columns[*at++]];
  }
  return state;
}

enum answer search_by_automaton(struct candidate *candidate, struct automaton automaton) {
  struct reader reader;
  if (!open_reader(candidate, &reader)) return UNKNOWN;
  uint8_t buffer[CHUNK_SIZE];
  unsigned state = START_STATE;
  int64_t count = 0;
  while (state >= START_STATE && (count = read_chunk(&reader, buffer)) > 0)
    state = read_text(automaton, state, buffer, buffer + count);
  close(reader.descriptor);
  return count < 0 ? UNKNOWN : answer_at_end(automaton, state);
}
