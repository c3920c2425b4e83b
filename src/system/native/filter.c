#include "filter.h"
#include "contents.h"
#include "ignore-rules.h"
#include "path-table.h"

#include <dirent.h>
#include <string.h>

// These agree with system/filter.ts.
enum operation { FINISH, MARK, TYPE, DEEPER, TEXT, MODE, ABOVE, LATER, SEARCHABLE, RULE, LITERAL, LISTED };
enum subject { NAME, PATH, RELATIVE_PATH, CONTENTS };
enum { BACKWARD = 4 };
enum { BYTE_VALUES = 256 };

static bool check_automaton(const struct filter *filter, const uint32_t *operands) {
  size_t offset = operands[1], states = operands[2], width = operands[3];
  if ((operands[0] & ~(uint32_t)BACKWARD) > RELATIVE_PATH && operands[0] != CONTENTS) return false;
  if (states <= START_STATE || states > BYTE_VALUES || width < 2 || width > BYTE_VALUES) return false;
  if (offset > filter->tables_length || BYTE_VALUES + states * width > filter->tables_length - offset) return false;
  const uint8_t *columns = filter->tables + offset, *rows = columns + BYTE_VALUES;
  for (size_t byte = 0; byte < BYTE_VALUES; byte++)
    if (columns[byte] >= width) return false;
  // Column 0 is for the end of the text, so it must hold an answer.
  for (size_t cell = 0; cell < states * width; cell++)
    if (rows[cell] >= (cell % width == 0 ? START_STATE : states)) return false;
  return true;
}

static bool check_operands(const struct filter *filter, const struct instruction *instruction) {
  const uint32_t *operands = instruction->operands;
  switch (instruction->operation) {
    case FINISH:
    case MARK: return operands[0] <= (KEEP | EMIT | PRUNE);
    case TEXT: return check_automaton(filter, operands);
    case ABOVE: return operands[1] >= 1 && operands[1] <= 2 && operands[0] <= STAT_WORDS - operands[1];
    case LATER: return operands[0] <= STAT_WORDS - 3;
    case LITERAL:
      return operands[1] >= 1 && operands[1] <= MAX_LITERAL && (uint64_t)operands[0] + operands[1] <= filter->tables_length;
    default: return instruction->operation <= LISTED;
  }
}

bool check_filter(const struct filter *filter) {
  for (size_t index = 0; index < filter->count; index++) {
    const struct instruction *instruction = &filter->instructions[index];
    if (!check_operands(filter, instruction)) return false;
    for (int answer = NO; answer <= UNKNOWN && instruction->operation != FINISH; answer++)
      if (instruction->next[answer] >= index) return false;
  }
  return filter->count > 0;
}

void change_directory(struct candidate *candidate) {
  candidate->searchable = false;
  for (int slot = 0; slot < CACHED_PREFIXES; slot++) candidate->prefixes[slot].instruction = NULL;
}

static unsigned read_forward(struct automaton automaton, unsigned state, const uint8_t *at, const uint8_t *end) {
  while (at < end && state >= START_STATE) state = automaton.rows[state * automaton.width + automaton.columns[*at++]];
  return state;
}

static unsigned read_backward(struct automaton automaton, const uint8_t *start, const uint8_t *at) {
  unsigned state = START_STATE;
  while (at > start && state >= START_STATE) state = automaton.rows[state * automaton.width + automaton.columns[*--at]];
  return state;
}

static enum answer match_text(const struct filter *filter, const struct instruction *instruction,
                              struct candidate *candidate) {
  const uint32_t *operands = instruction->operands;
  const uint8_t *columns = filter->tables + operands[1];
  struct automaton automaton = {columns, columns + BYTE_VALUES, operands[3]};
  enum subject subject = operands[0] & ~(uint32_t)BACKWARD;
  if (subject == CONTENTS) return search_by_automaton(candidate, automaton);
  const uint8_t *path = (const uint8_t *)candidate->path;
  const uint8_t *name = path + candidate->name_start, *end = path + candidate->length;
  const uint8_t *start = subject == NAME ? name : subject == PATH ? path : path + candidate->root_length;
  unsigned state = START_STATE;
  if (operands[0] & BACKWARD) {
    state = read_backward(automaton, start, end);
  } else {
    if (start < name) {
      size_t slot = (size_t)(instruction - filter->instructions) % CACHED_PREFIXES;
      if (candidate->prefixes[slot].instruction != instruction) {
        candidate->prefixes[slot].instruction = instruction;
        candidate->prefixes[slot].state = (uint8_t)read_forward(automaton, state, start, name);
      }
      state = candidate->prefixes[slot].state;
    }
    state = read_forward(automaton, state, name, end);
  }
  return answer_at_end(automaton, state);
}

static uint64_t read_wide(const uint32_t *words) { return (uint64_t)words[1] << 32 | words[0]; }

static bool test_stat(const struct instruction *instruction, const uint32_t *stat) {
  const uint32_t *operands = instruction->operands;
  if (instruction->operation == MODE) return (stat[STAT_MODE] & operands[0]) == operands[1];
  const uint32_t *field = stat + operands[0];
  if (instruction->operation == ABOVE) return (operands[1] == 1 ? *field : read_wide(field)) > read_wide(operands + 2);
  int64_t seconds = (int64_t)read_wide(field), threshold = (int64_t)read_wide(operands + 1);
  return seconds == threshold ? field[2] > operands[3] : seconds > threshold;
}

enum verdict run_filter(const struct filter *filter, struct candidate *candidate) {
  const struct instruction *instruction = &filter->instructions[filter->count - 1];
  for (uint32_t marks = 0;;) {
    uint32_t operand = instruction->operands[0];
    enum answer answer = YES;
    switch ((enum operation)instruction->operation) {
      case FINISH: return marks | operand;
      case MARK: marks |= operand; break;
      case TYPE: answer = operand >> candidate->type & 1; break;
      case DEEPER: answer = candidate->depth > operand; break;
      case TEXT: answer = match_text(filter, instruction, candidate); break;
      case LITERAL: answer = search_for_literal(candidate, filter->tables + operand, instruction->operands[1]); break;
      case MODE:
      case ABOVE:
      case LATER:
        if (!candidate->fetch_stat(candidate)) return HAND_BACK;
        answer = test_stat(instruction, candidate->stat);
        break;
      case SEARCHABLE:
        answer = candidate->searchable = candidate->searchable || candidate->fetch_stat(candidate);
        break;
      case RULE:
        answer = operand >> match_rules(candidate->ignore, candidate->path + candidate->name_start,
                                        candidate->length - candidate->name_start, candidate->type == DT_DIR) & 1;
        break;
      case LISTED:
        answer = candidate->paths ? is_listed(candidate->paths, candidate->path, candidate->length) : UNKNOWN;
        break;
    }
    instruction = &filter->instructions[instruction->next[answer]];
  }
}
