#pragma once

#include <string>

#include "device/io/world.hpp"
#include "host/multiverse/tree.hpp"

namespace everett::multiverse {

// Where the hardware is, and what the program has done on the way there.
class Present {
 public:
  explicit Present(Tree& tree);

  Node node() const { return node_; }
  const io::World& world() const { return world_; }
  const std::string& console() const { return console_; }
  // Costs the outputs between here and there.
  std::string console_at(Node node) const;

  // Following a run, which grows the tree.
  void take(const Event& event);
  void advance(Depth to);
  // Following a move.
  void move_to(Node node, const io::World& world);

 private:
  void rewrite_console(std::string& console, Node target) const;

  Tree& tree_;
  bool can_print_ = false;
  Node node_;
  io::World world_;
  std::string console_;
};

}  // namespace everett::multiverse
