#include "ignore-rules.h"

#include <stdlib.h>
#include <string.h>

enum { STAR = 256, ANY_BYTE, FIRST_SET, SET_WORDS = 8, TAIL_LENGTH = 2 };
enum edge_kind { ANY_ENTRY_RULE, DIRECTORY_RULE, CHILD };
// A pattern is indexed by its whole text if that is literal, or else by its literal end.
enum key_kind { WHOLE_NAME, TAIL, NO_KEY };

struct header {
  uint32_t ignore_case, node_count, edge_count;
};

struct node {
  uint32_t lasting, any_directories;  // the second is a node's number plus 1, or 0
};

struct edge {
  uint32_t node, kind;
  uint32_t value;  // a child's number, or twice a rule's line, plus 1 if it is negated
  uint32_t first_token, token_count;
};

// Each chain holds edge numbers plus 1, and ends in 0.
struct rule_table {
  const struct header *header;
  const struct node *nodes;
  const struct edge *edges;
  uint32_t *chains, *next_in_chain;
  uint32_t chain_mask;
  uint32_t words[];
};

static uint32_t hash_start(uint32_t node, enum key_kind kind) { return (node * 3 + kind) * 0x9e3779b1u; }

// Setting bit 5 gives both cases of a letter the same hash.
static uint32_t hash_step(uint32_t hash, uint32_t byte) { return (hash ^ (byte | 0x20)) * 0x01000193u; }

static uint32_t *chain_of(const struct rule_table *table, uint32_t hash) {
  return &table->chains[(hash ^ hash >> 15) & table->chain_mask];
}

static uint32_t hash_pattern(const struct edge *edge, const uint32_t *tokens) {
  uint32_t count = edge->token_count, literals = 0;
  while (literals < count && tokens[count - 1 - literals] < STAR) literals++;
  enum key_kind kind = literals == count ? WHOLE_NAME : literals >= TAIL_LENGTH ? TAIL : NO_KEY;
  uint32_t hash = hash_start(edge->node, kind);
  for (uint32_t at = kind == WHOLE_NAME ? 0 : kind == TAIL ? count - TAIL_LENGTH : count; at < count; at++)
    hash = hash_step(hash, tokens[at]);
  return hash;
}

static bool check_edge(const struct rule_table *table, const struct edge *edge, size_t length) {
  if (!has_node(table, edge->node) || edge->kind > CHILD) return false;
  if (edge->kind == CHILD && !has_node(table, edge->value)) return false;
  if ((uint64_t)edge->first_token + edge->token_count > length) return false;
  for (uint32_t at = 0; at < edge->token_count; at++) {
    uint32_t token = table->words[edge->first_token + at];
    if (token >= FIRST_SET && (uint64_t)token - FIRST_SET + SET_WORDS > length) return false;
  }
  return true;
}

static bool index_table(struct rule_table *table, size_t length) {
  for (uint32_t node = 0; node < table->header->node_count; node++)
    if (table->nodes[node].any_directories > table->header->node_count) return false;
  for (uint32_t number = 0; number < table->header->edge_count; number++) {
    const struct edge *edge = &table->edges[number];
    if (!check_edge(table, edge, length)) return false;
    uint32_t *chain = chain_of(table, hash_pattern(edge, table->words + edge->first_token));
    table->next_in_chain[number] = *chain;
    *chain = number + 1;
  }
  return true;
}

int load_rule_table(const uint32_t *words, size_t length, struct rule_table **result) {
  struct header header;
  if (length * sizeof *words < sizeof header || length > INT32_MAX / 16) return -EINVAL;
  memcpy(&header, words, sizeof header);
  uint64_t size = sizeof header + (uint64_t)header.node_count * sizeof(struct node) +
                  (uint64_t)header.edge_count * sizeof(struct edge);
  if (size > length * sizeof *words) return -EINVAL;
  size_t chain_count = 16;
  while (chain_count < 4 * (size_t)header.edge_count) chain_count *= 2;
  struct rule_table *table = calloc(1, sizeof *table + (length + chain_count + header.edge_count) * sizeof *words);
  if (!table) return -ENOMEM;
  memcpy(table->words, words, length * sizeof *words);
  table->header = (const struct header *)table->words;
  table->nodes = (const struct node *)(table->header + 1);
  table->edges = (const struct edge *)(table->nodes + header.node_count);
  table->chains = table->words + length;
  table->next_in_chain = table->chains + chain_count;
  table->chain_mask = (uint32_t)chain_count - 1;
  if (index_table(table, length)) return *result = table, 0;
  free(table);
  return -EINVAL;
}

bool has_node(const struct rule_table *table, uint32_t node) { return node < table->header->node_count; }

static bool takes_byte(const struct rule_table *table, uint32_t token, uint32_t byte) {
  if (table->header->ignore_case && byte >= 'A' && byte <= 'Z') byte |= 0x20;
  if (token < FIRST_SET) return token == byte || token == ANY_BYTE;
  return table->words[token - FIRST_SET + byte / 32] >> byte % 32 & 1;
}

// It only ever returns to the latest star, so the work is at most pattern × name.
static bool matches(const struct rule_table *table, const struct edge *edge, const uint8_t *name, size_t length) {
  const uint32_t *tokens = table->words + edge->first_token;
  size_t count = edge->token_count, next = 0, after_star = 0, star_end = 0;
  if (count > 0 && length > 0 && tokens[count - 1] != STAR && !takes_byte(table, tokens[count - 1], name[length - 1]))
    return false;
  for (size_t at = 0; at < length;) {
    if (next < count && tokens[next] == STAR) {
      if (++next == count) return true;
      after_star = next;
      star_end = at;
    } else if (next < count && takes_byte(table, tokens[next], name[at])) {
      next++, at++;
    } else {
      if (after_star == 0) return false;
      next = after_star;
      at = ++star_end;
    }
  }
  return next == count || (next + 1 == count && tokens[next] == STAR);
}

// Goes through the edges of one node that match a name. It may give an edge more than once.
struct edge_search {
  const struct place *place;
  const uint8_t *name;
  size_t length;
  unsigned kinds;  // a bit for each edge_kind that is wanted
  int keys_tried;
  uint32_t link;
};

static const struct edge *next_match(struct edge_search *search) {
  const struct rule_table *table = search->place->table;
  for (;;) {
    while (search->link != 0) {
      const struct edge *edge = &table->edges[search->link - 1];
      search->link = table->next_in_chain[search->link - 1];
      if (edge->node == search->place->node && search->kinds >> edge->kind & 1 &&
          matches(table, edge, search->name, search->length))
        return edge;
    }
    if (search->keys_tried > NO_KEY) return NULL;
    enum key_kind kind = search->keys_tried++;
    size_t key_length = kind == WHOLE_NAME ? search->length : kind == TAIL ? TAIL_LENGTH : 0;
    if (key_length > search->length) continue;
    uint32_t hash = hash_start(search->place->node, kind);
    for (size_t at = search->length - key_length; at < search->length; at++) hash = hash_step(hash, search->name[at]);
    search->link = *chain_of(table, hash);
  }
}

enum rule_match match_rules(const struct ignore_state *state, const char *name, size_t length, bool is_directory) {
  const struct edge *best = NULL;
  unsigned kinds = 1u << ANY_ENTRY_RULE | (unsigned)is_directory << DIRECTORY_RULE;
  for (int index = 0; state && index < state->count; index++) {
    const struct place *place = &state->places[index];
    if (best && place->layer != place[-1].layer) break;
    struct edge_search search = {place, (const uint8_t *)name, length, kinds, 0, 0};
    for (const struct edge *edge; (edge = next_match(&search));)
      if (!best || edge->value > best->value) best = edge;
  }
  return !best ? NO_RULE : best->value & 1 ? NEGATED_RULE : IGNORING_RULE;
}

bool make_ignore_state(const struct place *places, int count, struct ignore_state **result) {
  struct ignore_state *state = count > 0 ? malloc(sizeof *state + (size_t)count * sizeof *places) : NULL;
  if (!(*result = state)) return count == 0;
  atomic_init(&state->references, 1);
  state->count = count;
  memcpy(state->places, places, (size_t)count * sizeof *places);
  return true;
}

static bool add_place(struct place *places, int *count, struct place place, uint32_t node) {
  for (int index = *count - 1; index >= 0 && places[index].layer == place.layer; index--)
    if (places[index].node == node) return true;
  if (*count == MAX_PLACES) return false;
  places[(*count)++] = (struct place){place.table, place.layer, node};
  return true;
}

bool descend_rules(struct ignore_state *state, const char *name, size_t length, struct ignore_state **result) {
  struct place places[MAX_PLACES];
  int count = 0;
  for (int index = 0; state && index < state->count; index++) {
    struct place place = state->places[index];
    const struct node *nodes = place.table->nodes;
    if (nodes[place.node].lasting && !add_place(places, &count, place, place.node)) return false;
    struct edge_search search = {&place, (const uint8_t *)name, length, 1u << CHILD, 0, 0};
    for (const struct edge *edge; (edge = next_match(&search));) {
      uint32_t any_directories = nodes[edge->value].any_directories;
      if (!add_place(places, &count, place, edge->value)) return false;
      if (any_directories && !add_place(places, &count, place, any_directories - 1)) return false;
    }
  }
  if (!state || count != state->count || memcmp(places, state->places, (size_t)count * sizeof *places) != 0)
    return make_ignore_state(places, count, result);
  state->references++;
  *result = state;
  return true;
}

void release_ignore_state(struct ignore_state *state) {
  if (state && --state->references == 0) free(state);
}
