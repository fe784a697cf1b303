// Reads the input as Maude's tokens and comments. tokenize.go must agree with it.

#ifndef MAUDE_READER_H
#define MAUDE_READER_H

#include <string.h>

#include "symbols.h"
#include "tree_sitter/parser.h"

enum { LONGEST_WORD = 15, NO_INDENT = 0xffff, TAB_WIDTH = 8 };

// A Reader counts the characters that it passes, and sees none past its limit.
typedef struct {
  TSLexer *lexer;
  uint32_t at, limit;
  bool splits_colon; // a colon is a token by itself
} Reader;

typedef enum { NOTHING, WORD, SPECIAL, LINE_COMMENT, BRACKETED_COMMENT } Shape;

// A Word is a token or a comment, with the layout around it.
typedef struct {
  Shape shape;
  char text[LONGEST_WORD + 1]; // its first characters, with ? for those past ASCII
  int32_t first, last;
  uint32_t start, end;
  uint32_t indent;      // NO_INDENT unless it starts its line
  bool after_blank;     // an empty line precedes it
  bool after_comment;   // a comment precedes it
  bool has_colon;
  bool before_space;    // white space or the end follows it
} Word;

static inline bool at_end(const Reader *r) {
  return r->at >= r->limit || (r->lexer->lookahead == 0 && r->lexer->eof(r->lexer));
}

static inline int32_t peek(const Reader *r) { return r->lexer->lookahead; }

static inline void advance(Reader *r) {
  r->lexer->advance(r->lexer, false);
  r->at++;
}

static inline bool is_space(int32_t c) { return (c >= 0 && c <= ' ') || c == 0x7f; }

static inline bool is_line_break(int32_t c) { return c == '\n' || c == '\r'; }

static inline bool is_special(int32_t c) {
  return c == '(' || c == ')' || c == '[' || c == ']' || c == '{' || c == '}' || c == ',';
}

static inline bool is_comment(const Word *w) { return w->shape >= LINE_COMMENT; }

static inline bool starts_line(const Word *w) { return w->indent != NO_INDENT; }

static inline bool is_char(const Word *w, char c) { return w->first == c && w->end - w->start == 1; }

// among reports whether the word is in a list that has a space after each entry.
static bool among(const Word *w, const char *list) {
  for (const char *p = list; *p; p++) {
    const char *t = w->text;
    for (; *t == *p && *p != ' '; t++) p++;
    if (*t == 0 && *p == ' ') return true;
    while (*p != ' ') p++;
  }
  return false;
}

static inline bool spells(const Word *w, Symbol symbol) { return among(w, SPELLINGS[symbol]); }

static void skip_line(Reader *r) {
  while (!at_end(r) && !is_line_break(peek(r))) advance(r);
}

// read_comment reads what follows *** or ---.
static Shape read_comment(Reader *r) {
  while (!at_end(r) && (peek(r) == ' ' || peek(r) == '\t')) advance(r);
  if (at_end(r) || peek(r) != '(') {
    // A lone CR ends no comment. One before the LF is part of the token.
    while (!at_end(r) && peek(r) != '\n' && peek(r) != '\f') advance(r);
    return LINE_COMMENT;
  }
  for (uint32_t depth = 0; !at_end(r);) {
    int32_t c = peek(r);
    advance(r);
    if (c == '`' && !at_end(r) && (peek(r) == '(' || peek(r) == ')')) advance(r);
    if (c == '(') depth++;
    if (c == ')' && --depth == 0) break;
  }
  return BRACKETED_COMMENT;
}

static inline void take(Reader *r, Word *w) {
  uint32_t length = r->at - w->start;
  w->last = peek(r);
  if (length < LONGEST_WORD) w->text[length] = w->last > 0 && w->last < 0x80 ? (char)w->last : '?';
  advance(r);
}

// read_string reads up to the closing quote, or else to the end of the line.
static void read_string(Reader *r) {
  while (!at_end(r) && !is_line_break(peek(r))) {
    int32_t c = peek(r);
    advance(r);
    if (c == '"') return;
    if (c == '\\' && !at_end(r)) {
      bool carriage_return = peek(r) == '\r';
      advance(r);
      if (carriage_return && !at_end(r) && peek(r) == '\n') advance(r);
    }
  }
}

static inline bool splits(const Reader *r) { return is_special(peek(r)) || (r->splits_colon && peek(r) == ':'); }

static Shape read_characters(Reader *r, Word *w) {
  if (splits(r)) {
    take(r, w);
    return SPECIAL;
  }
  while (!at_end(r) && !is_space(peek(r)) && !splits(r)) {
    take(r, w);
    w->has_colon |= w->last == ':';
    if (w->last == '"') {
      read_string(r);
    } else if (w->last == '`' && !at_end(r) && is_special(peek(r))) {
      take(r, w);
    } else if (r->at - w->start == 3 && (w->last == '*' || w->last == '-') && w->text[0] == w->last &&
               w->text[1] == w->last) {
      return read_comment(r);
    }
  }
  return WORD;
}

// read_piece reads a token or a comment. If it is leading, the white space
// before it is left out of the token that the scanner is making.
static void read_piece(Reader *r, Word *w, bool leading) {
  *w = (Word){.indent = NO_INDENT};
  for (uint32_t breaks = 0; !at_end(r) && is_space(peek(r)); r->at++) {
    int32_t c = peek(r);
    if (is_line_break(c)) {
      w->indent = 0;
      w->after_blank |= c == '\n' && ++breaks > 1;
    } else if (w->indent < NO_INDENT - TAB_WIDTH) {
      w->indent += c == '\t' ? TAB_WIDTH - w->indent % TAB_WIDTH : 1;
    }
    r->lexer->advance(r->lexer, leading);
  }
  w->start = r->at;
  if (!at_end(r)) {
    w->first = peek(r);
    w->shape = read_characters(r, w);
  }
  w->end = r->at;
  w->before_space = is_space(peek(r));
}

// read_latex reads the argument of a latex attribute, where comments and strings
// mean nothing, and braces and backslashes hide parentheses. It ends with a line
// that leaves nothing open or that ends in a period, so that a missing
// parenthesis does not take the rest of the file. It fails if the line is empty.
static bool read_latex(Reader *r, Word *w, bool leading) {
  for (; !at_end(r) && (peek(r) == ' ' || peek(r) == '\t'); r->at++) r->lexer->advance(r->lexer, leading);
  *w = (Word){.shape = WORD, .indent = NO_INDENT, .start = r->at, .first = '?', .text = "?"};
  for (uint32_t parens = 0, braces = 0; !at_end(r);) {
    int32_t c = peek(r);
    bool open = parens > 0 || braces > 0;
    if (is_line_break(c) ? !open || w->last == '.' : c == ')' && !open) break;
    advance(r);
    w->last = c;
    if (c == '\\' && !at_end(r) && !is_space(peek(r))) advance(r);
    if (c == '{') braces++;
    if (c == '}' && braces > 0) braces--;
    if (c == '(' && braces == 0) parens++;
    if (c == ')' && braces == 0) parens--;
  }
  w->end = r->at;
  return w->end > w->start;
}

// read_word reads the next token, past any comments.
static void read_word(Reader *r, Word *w) {
  bool after_blank = false, after_comment = false;
  for (read_piece(r, w, false); is_comment(w); read_piece(r, w, false)) {
    after_blank |= w->after_blank;
    after_comment = true;
  }
  w->after_blank |= after_blank;
  w->after_comment = after_comment;
}

#endif
