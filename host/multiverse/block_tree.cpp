#include "host/multiverse/block_tree.hpp"

#include <atomic>
#include <cstring>
#include <utility>

namespace everett::multiverse {
namespace {

constexpr uint32_t kFanOutBits = 4;
constexpr uint32_t kFanOut = 1 << kFanOutBits;
constexpr BlockTree::Block kZeroBlock{};
// A node with its reference counts, as the allocator rounds it.
constexpr size_t kBytesPerNode = wasm::kBlockSize + 32;

std::atomic<size_t> live_nodes = 0;

// The blocks under a node at this height.
uint64_t span_of(uint32_t height) { return uint64_t{1} << kFanOutBits * height; }

}  // namespace

struct BlockTree::Node {
  Node() { live_nodes.fetch_add(1, std::memory_order_relaxed); }
  Node(const Node&) : Node() {}
  ~Node() { live_nodes.fetch_sub(1, std::memory_order_relaxed); }
};

namespace {

using NodePointer = std::shared_ptr<BlockTree::Node>;

struct Leaf : BlockTree::Node {
  BlockTree::Block bytes{};
};

struct Inner : BlockTree::Node {
  std::array<NodePointer, kFanOut> children;
};

template <class Kind>
Kind& own(NodePointer& node) {
  if (!node) {
    node = std::make_shared<Kind>();
  } else if (node.use_count() > 1) {
    node = std::make_shared<Kind>(static_cast<const Kind&>(*node));
  }
  return static_cast<Kind&>(*node);
}

const BlockTree::Node* child_of(const BlockTree::Node* node, uint64_t index) {
  return node != nullptr ? static_cast<const Inner*>(node)->children[index].get() : nullptr;
}

const BlockTree::Block& bytes_in(const BlockTree::Node* leaf) {
  return leaf != nullptr ? static_cast<const Leaf*>(leaf)->bytes : kZeroBlock;
}

uint64_t count_leaves(const BlockTree::Node* node, uint32_t height) {
  if (node == nullptr || height == 0) return node != nullptr ? 1 : 0;
  uint64_t count = 0;
  for (uint32_t index = 0; index < kFanOut; ++index)
    count += count_leaves(child_of(node, index), height - 1);
  return count;
}

// Keeps only the first `blocks` blocks under `node`, and gives the number of leaves dropped.
uint64_t prune(NodePointer& node, uint32_t height, uint64_t blocks) {
  if (!node || blocks >= span_of(height)) return 0;
  if (blocks == 0) return count_leaves(std::exchange(node, nullptr).get(), height);
  uint64_t dropped = 0;
  for (NodePointer& child : own<Inner>(node).children) {
    dropped += prune(child, height - 1, blocks);
    blocks -= std::min(blocks, span_of(height - 1));
  }
  return dropped;
}

void compare_nodes(const BlockTree::Node* before, const BlockTree::Node* after, uint32_t height,
                   uint64_t offset, uint64_t size, const BlockTree::Difference& visit) {
  if (before == after || offset >= size) return;
  if (height == 0) {
    const size_t length = std::min<uint64_t>(wasm::kBlockSize, size - offset);
    if (std::memcmp(bytes_in(before).data(), bytes_in(after).data(), length) == 0) return;
    return visit(offset, Bytes(bytes_in(before)).first(length),
                 Bytes(bytes_in(after)).first(length));
  }
  for (uint32_t index = 0; index < kFanOut; ++index) {
    compare_nodes(child_of(before, index), child_of(after, index), height - 1,
                  offset + index * span_of(height - 1) * wasm::kBlockSize, size, visit);
  }
}

}  // namespace

size_t BlockTree::live_bytes() {
  return live_nodes.load(std::memory_order_relaxed) * kBytesPerNode;
}

size_t BlockTree::bytes() const { return (leaves_ + leaves_ / (kFanOut - 1)) * kBytesPerNode; }

void BlockTree::raise_to(uint32_t height) {
  for (; height_ < height; ++height_) {
    if (!root_) continue;
    auto parent = std::make_shared<Inner>();
    parent->children[0] = std::move(root_);
    root_ = std::move(parent);
  }
}

void BlockTree::resize(uint64_t size) {
  const uint64_t blocks = (size + wasm::kBlockSize - 1) / wasm::kBlockSize;
  while (span_of(height_) < blocks) raise_to(height_ + 1);
  if (size < size_) {
    leaves_ -= prune(root_, height_, blocks);
    write(size, Bytes(kZeroBlock).first(blocks * wasm::kBlockSize - size));
  }
  size_ = size;
}

void BlockTree::write(uint64_t offset, Bytes bytes) {
  while (!bytes.empty()) {
    const uint64_t block = offset / wasm::kBlockSize;
    const size_t start = offset % wasm::kBlockSize;
    const Bytes piece = bytes.first(std::min(bytes.size(), wasm::kBlockSize - start));
    offset += piece.size();
    bytes = bytes.subspan(piece.size());
    const auto index_at = [&](uint32_t height) {
      return block >> kFanOutBits * (height - 1) & (kFanOut - 1);
    };

    // Writing what is already there must not end the sharing.
    const Node* leaf = root_.get();
    for (uint32_t height = height_; height > 0; --height) leaf = child_of(leaf, index_at(height));
    if (std::memcmp(&bytes_in(leaf)[start], piece.data(), piece.size()) == 0) continue;

    NodePointer* slot = &root_;
    for (uint32_t height = height_; height > 0; --height)
      slot = &own<Inner>(*slot).children[index_at(height)];
    if (leaf == nullptr) ++leaves_;
    std::memcpy(&own<Leaf>(*slot).bytes[start], piece.data(), piece.size());
  }
}

void BlockTree::compare(const BlockTree& base, const Difference& visit) const {
  BlockTree before = base;
  BlockTree after = *this;
  before.raise_to(after.height_);
  after.raise_to(before.height_);
  compare_nodes(before.root_.get(), after.root_.get(), after.height_, 0, size_, visit);
}

}  // namespace everett::multiverse
