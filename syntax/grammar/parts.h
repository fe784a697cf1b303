// Scans the tokens inside a declaration. A part of scanner.c.

// missing gives a token of no width. The order brings any declaration to its end.
static Symbol missing(Scan *s) {
  static const Symbol ORDER[] = {
      PERIOD, IS, CLOSE_PAREN, CLOSE_BRACKET, CLOSE_BRACE, TO, FROM, ARROW, AT, COLON, DOUBLE_COLON, LESS,
      IDENTIFIER, SORT_NAME, TEXT, OP_NAME, SOURCE_NAME, TARGET_NAME, IDENTITY, OPEN_PAREN,
      IDENTITY_ATTRIBUTE, SORT_MAPPING_KEYWORD, SETTING_VERB,
  };
  for (size_t i = 0; i < sizeof ORDER / sizeof *ORDER; i++) {
    if (s->valid[ORDER[i]]) return ORDER[i];
  }
  return NO_SYMBOL;
}

static Symbol recover(Scan *s) {
  s->state->recovering = true;
  if (!s->valid[UNEXPECTED]) return missing(s);
  while (!at_end(&s->reader)) advance(&s->reader);
  return marked(s, UNEXPECTED);
}

static Symbol scan_terminator(Scan *s) {
  if (!s->valid[PERIOD] && !s->valid[IS]) return missing(s);
  if (s->state->terminated) {
    read_piece(&s->reader, &s->word, true);
    mark(s);
    if (is_comment(&s->word)) return COMMENT;
  }
  s->state->inside = false;
  return s->valid[PERIOD] ? PERIOD : IS;
}

static bool ends_run(const Scan *s, Symbol run, const Word *w) {
  switch (run) {
  case OP_NAME:
    return is_char(w, ':') || (s->state->colon == COLON_MISSING && spells(w, ARROW));
  case SOURCE_NAME:
    return among(w, "to ") || is_char(w, ':') || (s->state->of_strategy && is_char(w, '@'));
  case TARGET_NAME:
    return !s->valid[TERM_KEYWORD] && (is_char(w, ',') || is_char(w, '[') || is_char(w, ')'));
  case IDENTITY:
    return is_char(w, ']') || (is_attribute(w) && !is_statement_attribute(w)) || among(w, "metadata ");
  case ARGUMENTS:
    return is_char(w, ')');
  default:
    return false;
  }
}

// scan_run scans the word just read and those after it, up to one that ends the
// run outside parentheses.
static Symbol scan_run(Scan *s, Symbol run) {
  uint32_t depth = 0;
  Word *w = &s->word;
  do {
    mark(s);
    if (is_char(w, '(') || (run == IDENTITY && is_char(w, '['))) depth++;
    if (depth > 0 && (is_char(w, ')') || (run == IDENTITY && is_char(w, ']')))) depth--;
    read_word(&s->reader, w);
  } while (w->shape != NOTHING && (depth > 0 || !ends_run(s, run, w)));
  return run;
}

static inline bool is_separator(const Word *w) {
  return w->shape == WORD && w->end - w->start <= 5 && !is_upper(w->first) && spells(w, SEPARATOR);
}

// scan_term scans a string, a separator, or the text up to one or to a comment.
// Long tokens keep the tree small, and Go splits them faster than the parser would.
static Symbol scan_term(Scan *s) {
  Word *w = &s->word;
  if (w->first == '"') return marked(s, STRING);
  if (is_separator(w)) return marked(s, SEPARATOR);
  s->reader.limit -= s->state->attributes;
  do {
    mark(s);
    read_piece(&s->reader, w, false);
  } while (w->shape != NOTHING && !is_comment(w) && w->first != '"' && !is_separator(w));
  return TEXT;
}

static bool is_number(const Word *w) {
  const char *c = w->text;
  while (*c >= '0' && *c <= '9') c++;
  return *c == 0 && c != w->text;
}

// read_bounds reads what follows the bracket of [n], [n, m] or [, m].
static bool read_bounds(Reader *r) {
  Word w;
  read_word(r, &w);
  bool first = is_number(&w);
  if (first) read_word(r, &w);
  if (!is_char(&w, ',')) return first && is_char(&w, ']');
  read_word(r, &w);
  if (!is_number(&w)) return false;
  read_word(r, &w);
  return is_char(&w, ']');
}

// read_context reads enough after "in" to tell "in M :" from a term.
static bool read_context(Reader *r) {
  Word name, w;
  read_word(r, &name);
  read_word(r, &w);
  return name.shape == WORD && (name.last == ':' || w.first == ':' || is_char(&w, '{'));
}

// scan_prefix scans what may come between a verb and its term. On a wrong guess,
// the word is the first piece of the term.
static Symbol scan_prefix(Scan *s) {
  Word *w = &s->word;
  Reader *r = &s->reader;
  Symbol otherwise = s->valid[TEXT] ? TEXT : NO_SYMBOL;
  if (s->valid[BOUNDS] && is_char(w, '[')) return mark(s), read_bounds(r) && !at_end(r) ? marked(s, BOUNDS) : TEXT;
  if (s->valid[IN] && among(w, "in ")) return mark(s), read_context(r) ? IN : TEXT;
  if (s->valid[OPTIONS] && is_char(w, '{')) {
    if (otherwise == TEXT) mark(s);
    return read_options(r) ? marked(s, OPTIONS) : otherwise;
  }
  return NO_SYMBOL;
}

// is_print_variable reports whether the word after print is a variable. It is
// unless it starts another attribute of a statement.
static bool is_print_variable(Scan *s) {
  bool label = among(&s->word, "label ");
  if (!label && !among(&s->word, "metadata ")) {
    return !among(&s->word, "owise otherwise nonexec variant narrowing extension dnt print ");
  }
  Word next;
  read_word(&s->reader, &next);
  return next.shape != WORD || (next.first == '"') == label;
}

static Symbol scan_word(Scan *s) {
  static const Symbol RUNS[] = {OP_NAME, SOURCE_NAME, TARGET_NAME, IDENTITY, ARGUMENTS};
  Word *w = &s->word;
  const bool *valid = s->valid;
  State *state = s->state;
  if (valid[LABEL_START] && state->labelled) return marked(s, LABEL_START);
  if (valid[ATTRIBUTES_START] && state->remaining - w->start == state->attributes) return marked(s, ATTRIBUTES_START);
  if (valid[TERM_KEYWORD] && among(w, "term expr ") && !at_end(&s->reader)) return marked(s, TERM_KEYWORD);

  // The brackets of a kind in a print attribute do not end the attributes.
  if (valid[PRINT_ATTRIBUTE] && valid[IDENTIFIER] && w->shape == SPECIAL && state->attributes > 0 && !at_end(&s->reader)) {
    return marked(s, IDENTIFIER);
  }

  if (valid[PRINT_ATTRIBUTE] && valid[IDENTIFIER] && state->attributes > 0 && w->shape == WORD && w->first != '"') {
    mark(s);
    if (is_print_variable(s)) return IDENTIFIER;
    return first_spelled(s, FLAG_ATTRIBUTE, PRINT_ATTRIBUTE);
  }

  Symbol symbol = valid[OPTIONS] || valid[IN] ? scan_prefix(s) : NO_SYMBOL;
  if (symbol != NO_SYMBOL) return symbol;
  if (valid[TEXT]) return valid[SEPARATOR] ? scan_term(s) : scan_run(s, TEXT);

  symbol = is_upper(w->first) ? NO_SYMBOL : first_spelled(s, MODULE_KEYWORD, QUALIFIER);
  if (symbol >= SORT_MAPPING_KEYWORD && symbol <= STRAT_MAPPING_KEYWORD) state->of_strategy = symbol == STRAT_MAPPING_KEYWORD;
  if (symbol != NO_SYMBOL && symbol != OPEN_PAREN) state->of_latex = symbol == LIST_ATTRIBUTE && among(w, "latex ");
  if (symbol != NO_SYMBOL) return marked(s, symbol);
  for (size_t i = 0; i < sizeof RUNS / sizeof *RUNS; i++) {
    if (valid[RUNS[i]] && (w->shape != SPECIAL || RUNS[i] != IDENTITY || !is_char(w, ']'))) return scan_run(s, RUNS[i]);
  }
  if (valid[STRING] && w->first == '"') return marked(s, STRING);
  // A comma or a colon among attributes is a common slip, which should not hide the next one.
  if (valid[FLAG_ATTRIBUTE] && (is_char(w, ',') || is_char(w, ':')) && !valid[IDENTIFIER]) return marked(s, SORT_NAME);
  if (valid[IDENTIFIER] && (w->shape == WORD || state->in_names)) return marked(s, IDENTIFIER);
  if (valid[SORT_NAME] && w->shape == WORD && !among(w, "-> ~> < @ : . ")) return marked(s, SORT_NAME);
  return recover(s);
}

static Symbol scan_part(Scan *s) {
  if (s->state->remaining == 0) return scan_terminator(s);
  s->reader.limit = s->state->remaining;
  if (s->state->recovering && !s->valid[UNEXPECTED]) return missing(s);
  s->reader.splits_colon = s->state->colon == COLON_GLUED;
  if (s->state->of_latex && s->valid[ARGUMENTS] && read_latex(&s->reader, &s->word, true)) return scan_run(s, ARGUMENTS);
  read_piece(&s->reader, &s->word, true);
  if (is_comment(&s->word)) return marked(s, COMMENT);
  Symbol symbol;
  if (s->state->recovering) {
    symbol = recover(s);
  } else {
    symbol = s->state->colon == COLON_MISSING && s->valid[COLON] ? COLON : scan_word(s);
  }
  if (symbol == COLON) s->state->colon = COLON_SOUND;
  if (symbol == COLON || symbol == AT) s->state->in_names = false;
  return symbol;
}
