#include <algorithm>

#include "host/base/error.hpp"
#include "host/base/text.hpp"
#include "host/recording/export.hpp"

namespace everett::recording {
namespace {

using multiverse::Node;

// An edge lists this many of its events, and counts the rest.
constexpr uint64_t kEventsPerEdge = 6;

std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : to_utf8(text)) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    if (letter == '\n') {
      quoted += "\\n";
    } else if (letter == '&') {
      quoted += "&amp;";
    } else {
      quoted += static_cast<uint8_t>(letter) < ' ' ? ' ' : letter;
    }
  }
  return quoted + '"';
}

std::string edge_label(const program::Program& program, const multiverse::EventList& events,
                       Depth after, Depth last) {
  const uint64_t count = events.count_up_to(last) - events.count_up_to(after);
  std::string label;
  auto reader = events.read_after(after);
  for (uint64_t listed = 0; listed < std::min(count, kEventsPerEdge); ++listed) {
    label += program.describe(*reader.next()) + '\n';
  }
  if (count > kEventsPerEdge) label += fmt::format("and {} more\n", count - kEventsPerEdge);
  return label + fmt::format("{} step{}", last - after, last - after == 1 ? "" : "s");
}

}  // namespace

void write_dot(std::ostream& out, const program::Program& program, const multiverse::Tree& tree,
               Node cursor, const std::map<std::string, Node>& bookmarks) {
  // For each branch, the depths that are drawn, with what their labels add.
  std::vector<std::map<Depth, std::string>> shown(tree.branches().size());
  for (uint32_t id = 0; id < shown.size(); ++id) {
    const multiverse::Branch& branch = tree.branches()[id];
    shown[branch.parent].try_emplace(branch.fork);
    std::string& end = shown[id][branch.end];
    if (branch.status == wasm::Status::kTrapped) end += "\ntrap";
    if (branch.status == wasm::Status::kExited) end += "\nexit";
  }
  shown[cursor.branch][cursor.depth] += "\ncursor";
  for (const auto& [name, node] : bookmarks) shown[node.branch][node.depth] += '\n' + name;

  out << "digraph multiverse {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n";
  for (uint32_t id = 0; id < shown.size(); ++id) {
    const multiverse::Branch& branch = tree.branches()[id];
    Node from{branch.parent, branch.fork};
    for (const auto& [depth, marks] : shown[id]) {
      const Node node{id, depth};
      const bool is_trap = depth == branch.end && branch.status == wasm::Status::kTrapped;
      out << fmt::format("  \"{}\" [label={}{}{}];\n", to_string(node),
                         dot_string(to_string(node) + marks), is_trap ? ", color=red" : "",
                         node == cursor ? ", penwidth=3" : "");
      if (node != from) {
        out << fmt::format("  \"{}\" -> \"{}\" [label={}];\n", to_string(from), to_string(node),
                           dot_string(edge_label(program, branch.events, from.depth, depth)));
      }
      from = node;
    }
  }
  out << "}\n";
}

}  // namespace everett::recording
