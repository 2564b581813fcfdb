// Calls: evaluates a random expression tree through function pointers.
#include "program.h"

typedef struct Node Node;
struct Node {
  uint32_t (*evaluate)(const Node*, uint32_t);
  const Node* left;
  const Node* right;
};

enum { kNodes = 255 };

static Node nodes[kNodes];

static uint32_t evaluate(const Node* node, uint32_t x) { return node->evaluate(node, x); }
static uint32_t variable(const Node* node, uint32_t x) { return node->left == 0 ? x : 0; }
static uint32_t sum(const Node* node, uint32_t x) {
  return evaluate(node->left, x) + evaluate(node->right, x + 1);
}
static uint32_t product(const Node* node, uint32_t x) {
  return evaluate(node->left, x) * (evaluate(node->right, x) | 1);
}

ENTRY {
  uint32_t state = 1;
  for (int i = 0; i < kNodes; ++i) {
    nodes[i].evaluate = variable;
    if (2 * i + 2 >= kNodes) continue;
    nodes[i] =
        (Node){next_random(&state) % 2 ? sum : product, &nodes[2 * i + 1], &nodes[2 * i + 2]};
  }
  uint32_t total = 0;
  for (uint32_t x = 0; x < 8000 * SCALE; ++x) total += evaluate(nodes, x);
  return total >> 1;
}
