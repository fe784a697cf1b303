// The form in which Go gets a tree.

#ifndef MAUDE_FLAT_H
#define MAUDE_FLAT_H

#include <stdint.h>

// A Flat is a node in an array in preorder.
typedef struct {
  int32_t start, end;
  int32_t size; // of its subtree, itself included
  uint16_t symbol, depth;
} Flat;

// maude_parse_once gives the nodes of the tree that tree-sitter would make of a
// text, in an array for the caller to free. It returns NULL if tree-sitter would
// have to recover from an error, which the scanner does not let happen.
Flat *maude_parse_once(const void *language, const char *text, uint32_t length, uint32_t *count);

#endif
