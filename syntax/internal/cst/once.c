// Runs the generated tables and the scanner as a plain LR parser. Most of what
// tree-sitter spends goes into a tree that can be edited, which a text that is
// read once does not need.

#include <string.h>

#include "../../grammar/tree_sitter/parser.h"
#include "flat.h"

typedef struct {
  TSLexer base;
  const uint8_t *text;
  uint32_t length, at, width; // width is that of the lookahead
  uint32_t start, end;        // of the token
} Lexer;

enum { BYTE_ORDER_MARK = 0xfeff, INVALID = -1 };

// decode reads a character past ASCII. A byte that starts none counts as one.
static int32_t decode(const uint8_t *p, uint32_t left, uint32_t *width) {
  static const int32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
  uint32_t n = p[0] >= 0xf8 ? 0 : p[0] >= 0xf0 ? 4 : p[0] >= 0xe0 ? 3 : p[0] >= 0xc0 ? 2 : 0;
  if (n == 0 || n > left) return INVALID;
  int32_t c = p[0] & (0xff >> (n + 1));
  for (uint32_t i = 1; i < n; i++) {
    if ((p[i] & 0xc0) != 0x80) return INVALID;
    c = c << 6 | (p[i] & 0x3f);
  }
  if (c < LEAST[n] || c > 0x10ffff || (c >= 0xd800 && c < 0xe000)) return INVALID;
  *width = n;
  return c;
}

static inline void look(Lexer *l) {
  l->width = l->at < l->length;
  l->base.lookahead = l->width ? l->text[l->at] : 0;
  if (l->base.lookahead >= 0x80) l->base.lookahead = decode(l->text + l->at, l->length - l->at, &l->width);
}

static void advance(TSLexer *base, bool skip) {
  Lexer *l = (Lexer *)base;
  l->at += l->width;
  if (skip) l->start = l->at;
  look(l);
}

static void mark_end(TSLexer *base) { ((Lexer *)base)->end = ((Lexer *)base)->at; }

static bool eof(const TSLexer *base) { return ((const Lexer *)base)->width == 0; }

// An Entry of the stack is a token or a finished rule.
typedef struct {
  TSStateId state;
  bool extra; // a comment, which no rule mentions
  uint32_t start, end;
  uint32_t visible; // nodes in it
  uint32_t last;    // its own node, or else its last
} Entry;

typedef struct {
  const TSLanguage *language;
  void *scanner;
  Lexer lexer;
  Entry *stack;
  uint32_t height, stack_room;
  // The nodes are in postorder. Sizes count the visible ones, and depth says whether a node is.
  Flat *nodes;
  uint32_t count, node_room;
} Parser;

static uint16_t lookup(const TSLanguage *l, TSStateId state, TSSymbol symbol) {
  if (state < l->large_state_count) return l->parse_table[state * l->symbol_count + symbol];
  const uint16_t *p = &l->small_parse_table[l->small_parse_table_map[state - l->large_state_count]];
  for (uint16_t groups = *p++; groups > 0; groups--) {
    uint16_t value = *p++;
    for (uint16_t symbols = *p++; symbols > 0; symbols--) {
      if (*p++ == symbol) return value;
    }
  }
  return 0;
}

// next_token returns its symbol, or an error if there is none before the end.
static TSSymbol next_token(Parser *p, TSStateId state) {
  const TSLanguage *l = p->language;
  Lexer *lexer = &p->lexer;
  lexer->at = lexer->start = lexer->end;
  look(lexer);
  if (lexer->at == 0 && lexer->base.lookahead == BYTE_ORDER_MARK) advance(&lexer->base, true);
  uint16_t mode = ((const TSLexMode *)l->lex_modes)[state].external_lex_state;
  if (!l->external_scanner.scan(p->scanner, &lexer->base, l->external_scanner.states + l->external_token_count * mode)) {
    return eof(&lexer->base) ? ts_builtin_sym_end : ts_builtin_sym_error;
  }
  // The scanner keeps only what it serialises.
  char kept[TREE_SITTER_SERIALIZATION_BUFFER_SIZE];
  l->external_scanner.deserialize(p->scanner, kept, l->external_scanner.serialize(p->scanner, kept));
  if (lexer->end < lexer->start) lexer->start = lexer->end;
  return l->external_scanner.symbol_map[lexer->base.result_symbol];
}

// grow makes room for one more element. Like tree-sitter, it does not survive a lack of memory.
static inline void *grow(void *array, uint32_t used, uint32_t *room, size_t size) {
  if (used < *room) return array;
  *room = 2 * *room + 256;
  if ((array = realloc(array, *room * size)) == NULL) abort();
  return array;
}

// insert adds an entry below the comments that are on top of the stack, and its node if it may be visible.
static void insert(Parser *p, uint32_t comments, Entry e, TSSymbol symbol, bool has_node) {
  p->stack = grow(p->stack, p->height, &p->stack_room, sizeof(Entry));
  p->nodes = grow(p->nodes, p->count, &p->node_room, sizeof(Flat));
  for (uint32_t i = 0; i < comments; i++) {
    Entry *moved = &p->stack[p->height - i];
    *moved = moved[-1];
    moved->state = e.state;
    if (has_node) p->nodes[moved->last + 1] = p->nodes[moved->last], moved->last++;
  }
  if (has_node) {
    bool visible = p->language->symbol_metadata[symbol].visible;
    e.last = p->count++ - comments, e.visible += visible;
    p->nodes[e.last] = (Flat){(int32_t)e.start, (int32_t)e.end, (int32_t)e.visible, symbol, visible};
  }
  p->stack[p->height++ - comments] = e;
}

static bool may_be_visible(const TSLanguage *l, TSSymbol symbol) {
  for (const uint16_t *p = l->alias_map; *p != 0; p += 2 + p[1]) {
    if (*p == symbol) return true;
  }
  return l->symbol_metadata[symbol].visible;
}

static void reduce(Parser *p, TSParseAction action) {
  const TSLanguage *l = p->language;
  const TSSymbol *aliases = l->alias_sequences + action.reduce.production_id * l->max_alias_sequence_length;
  uint32_t comments = 0;
  while (p->stack[p->height - 1 - comments].extra) comments++;
  uint32_t top = p->height - comments, bottom = top;
  Entry e = {.start = p->stack[top - 1].end, .end = p->stack[top - 1].end};
  for (uint32_t children = action.reduce.child_count; children > 0;) {
    Entry *child = &p->stack[--bottom];
    if (!child->extra && (children--, action.reduce.production_id != 0) && aliases[children] != 0) {
      Flat *node = &p->nodes[child->last];
      child->visible += !node->depth;
      node->symbol = aliases[children], node->size = (int32_t)child->visible, node->depth = true;
    }
    e.start = child->start, e.visible += child->visible;
  }
  e.state = lookup(l, p->stack[bottom - 1].state, action.reduce.symbol);
  if (comments > 0) memmove(&p->stack[bottom], &p->stack[top], comments * sizeof(Entry));
  p->height = bottom + comments;
  insert(p, comments, e, action.reduce.symbol, action.reduce.child_count > 0 && may_be_visible(l, action.reduce.symbol));
}

// run reports whether the text was accepted.
static bool run(Parser *p) {
  const TSLanguage *l = p->language;
  TSSymbol token = next_token(p, p->stack[0].state);
  while (token != ts_builtin_sym_error) {
    TSStateId state = p->stack[p->height - 1].state;
    const TSParseActionEntry *entry = &l->parse_actions[lookup(l, state, token)];
    // The grammar has no conflict. A second action only serves to reuse a list of an older tree.
    TSParseAction action = entry[1].action;
    if (entry->entry.count == 0 || action.type == TSParseActionTypeRecover) break;
    if (action.type == TSParseActionTypeAccept) return true;
    if (action.type == TSParseActionTypeReduce) {
      reduce(p, action);
      continue;
    }
    if (!action.shift.extra) state = action.shift.state;
    insert(p, 0, (Entry){.state = state, .extra = action.shift.extra, .start = p->lexer.start, .end = p->lexer.end}, token, true);
    token = next_token(p, state);
  }
  return false;
}

// in_preorder returns the visible nodes. The root covers the whole text, with the comments around its rule.
static Flat *in_preorder(Parser *p, uint32_t *count) {
  const TSLanguage *l = p->language;
  uint32_t rank = 0, root = UINT32_MAX;
  for (uint32_t i = 1; i < p->height; i++) {
    rank += p->stack[i].visible;
    if (!p->stack[i].extra && p->stack[i].visible > 0) root = p->stack[i].last, rank--;
  }
  Flat *all = malloc((*count = rank + 1) * sizeof(Flat));
  if (all == NULL) abort();
  all[0] = (Flat){0, (int32_t)p->lexer.length, (int32_t)*count, 0, 0};
  // The stack is free to hold, for each ancestor, the rank of its first descendant.
  p->height = 0;
  for (uint32_t i = p->count; i-- > 0;) {
    Flat node = p->nodes[i];
    if (!node.depth || i == root) continue;
    for (rank--; p->height > 0 && p->stack[p->height - 1].last > rank;) p->height--;
    uint32_t first = rank + 1 - (uint32_t)node.size, depth = p->height + 1;
    node.symbol = l->public_symbol_map[node.symbol], node.depth = depth < UINT16_MAX ? depth : UINT16_MAX;
    all[first + depth] = node;
    p->stack = grow(p->stack, p->height, &p->stack_room, sizeof(Entry));
    p->stack[p->height++].last = first;
  }
  return all;
}

Flat *maude_parse_once(const void *language, const char *text, uint32_t length, uint32_t *count) {
  enum { START_STATE = 1 };
  Parser p = {
      .language = language,
      .lexer = {.base = {.advance = advance, .mark_end = mark_end, .eof = eof}, .text = (const uint8_t *)text, .length = length},
  };
  p.scanner = p.language->external_scanner.create();
  insert(&p, 0, (Entry){.state = START_STATE}, 0, false);
  Flat *nodes = run(&p) ? in_preorder(&p, count) : NULL;
  p.language->external_scanner.destroy(p.scanner);
  free(p.stack);
  free(p.nodes);
  return nodes;
}
