// Walks a tree-sitter tree in C, so that Go pays for one call and not one a node.

#include "flat.h"

// The part of tree-sitter's public API that the walk uses. The go-tree-sitter
// module links it in, but its headers are out of reach of another package.
typedef struct {
  uint32_t context[4];
  const void *id, *tree;
} TSNode;

void ts_set_allocator(void *, void *, void *, void *);

// maude_flatten writes the nodes of a subtree, up to capacity of them, and
// returns how many there are. If opened is not NULL it enters only the root and
// those two symbols, and also writes the nodes' handles. It returns 0 if the
// subtree is deeper than MAX_DEPTH.
uint32_t maude_flatten(TSNode root, const uint16_t *opened, Flat *nodes, TSNode *handles, uint32_t capacity);

enum { MAX_DEPTH = 1000 };
