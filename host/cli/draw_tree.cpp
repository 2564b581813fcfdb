#include "host/cli/draw_tree.hpp"

#include <set>

#include "host/base/error.hpp"
#include "host/cli/words.hpp"

namespace everett::cli {
namespace {

using debugger::Node;

constexpr size_t kDrawnAncestors = 6;  // of the focus's branch
constexpr size_t kDrawnNesting = 10;
constexpr size_t kDrawnChildren = 12;  // of one branch
constexpr size_t kDrawnBranches = 40;
// Of the events between two nodes of note, this many at each end.
constexpr uint64_t kDrawnEvents = 2;

// Each branch runs straight down, and its children hang to the right of where they fork.
class TreeDrawing {
 public:
  TreeDrawing(const debugger::Debugger& debugger, Node focus)
      : debugger_(debugger), branches_(debugger.tree().branches()), children_(branches_.size()) {
    for (uint32_t id = 1; id < branches_.size(); ++id)
      children_[branches_[id].parent].push_back(id);
    top_ = focus.branch;
    way_[top_] = {focus.depth, std::nullopt};
    for (; top_ != 0 && way_.size() <= kDrawnAncestors; top_ = branches_[top_].parent)
      way_[branches_[top_].parent] = {branches_[top_].fork, top_};

    for (const auto& [name, node] : debugger.bookmarks()) note(node, fmt::format("[{}]", name));
    note(multiverse::kRoot, "start");
    if (focus != debugger.cursor()) note(focus, "◁");
    note(debugger.cursor(), "◀ here");
  }

  std::string draw() {
    if (top_ != 0) {
      const Node fork{branches_[top_].parent, branches_[top_].fork};
      rows_.push_back({"", fmt::format("┊ 'tree {}' shows what comes before", to_string(fork))});
    }
    draw_branch(top_, "", "", 0);
    size_t width = 0;
    for (const Row& row : rows_) width = std::max(width, row.node.size());
    std::string text;
    for (const Row& row : rows_) text += fmt::format("{:>{}}  {}\n", row.node, width, row.text);
    return text;
  }

 private:
  struct Row {
    std::string node;
    std::string text;
  };
  // Where the path to the focus leaves a branch, and for which child.
  struct Turn {
    Depth depth{};
    std::optional<uint32_t> child;
  };

  void note(Node node, const std::string& text) { notes_[node.branch][node.depth] += "  " + text; }

  // Those nearest to the path to the focus, in order of their forks.
  std::vector<uint32_t> choose_children(uint32_t id, size_t nesting) {
    std::vector<uint32_t> all = children_[id];
    std::ranges::stable_sort(all, {}, [&](uint32_t child) { return branches_[child].fork; });
    const auto turn = way_.find(id);
    size_t count = std::min({all.size(), kDrawnChildren, nesting < kDrawnNesting ? budget_ : 0});
    size_t centre = 0;
    if (turn != way_.end() && turn->second.child) {
      centre = std::ranges::find(all, *turn->second.child) - all.begin();
      count = std::max<size_t>(count, 1);
    } else if (turn != way_.end()) {
      centre = std::ranges::count_if(
          all, [&](uint32_t child) { return branches_[child].fork < turn->second.depth; });
    }
    budget_ -= std::min(budget_, count);
    const size_t first = std::min(centre - std::min(centre, count / 2), all.size() - count);
    return {all.begin() + first, all.begin() + first + count};
  }

  std::string label(Node node) {
    const multiverse::Branch& branch = branches_[node.branch];
    std::string text;
    if (const auto event = debugger_.tree().event_into(node)) {
      text = " " + debugger_.program().describe(*event);
      if (debugger_.program().kind(*event) == io::Kind::kIrreversible) text += " (irreversible)";
    }
    if (node.depth == branch.end && branch.status != wasm::Status::kRunning)
      text += branch.status == wasm::Status::kTrapped ? "  trap" : "  exit";
    text += notes_[node.branch][node.depth];
    return text.starts_with("  ") ? text.substr(1) : text;
  }

  // The events in (after, before).
  void draw_stretch(uint32_t id, Depth after, Depth before, const std::string& margin) {
    const multiverse::EventList& events = branches_[id].events;
    const uint64_t first = events.count_up_to(after);
    const uint64_t end = events.count_up_to(before - 1);
    for (uint64_t index = first; index < end; ++index) {
      if (index == first + kDrawnEvents && end - index > kDrawnEvents + 1) {
        rows_.push_back({"", fmt::format("{}┊ {} more", margin, end - kDrawnEvents - index)});
        index = end - kDrawnEvents;
      }
      const Node node{id, events.at(index).depth};
      rows_.push_back({to_string(node), margin + "│" + label(node)});
    }
  }

  void draw_branch(uint32_t id, const std::string& first_margin, const std::string& margin,
                   size_t nesting) {
    const multiverse::Branch& branch = branches_[id];
    const std::vector<uint32_t> shown = choose_children(id, nesting);
    const size_t hidden = children_[id].size() - shown.size();
    std::set<Depth> stops{id == 0 ? Depth{} : branch.fork + 1, branch.end};
    for (const auto& [depth, text] : notes_[id]) stops.insert(depth);
    for (const uint32_t child : shown) stops.insert(branches_[child].fork);

    std::optional<Depth> before;
    auto child = shown.begin();
    for (const Depth depth : stops) {
      if (before) draw_stretch(id, *before, depth, margin);
      const Node node{id, depth};
      rows_.push_back({to_string(node), (before ? margin : first_margin) + "●" + label(node)});
      for (; child != shown.end() && branches_[*child].fork == depth; ++child) {
        const bool is_last = depth == branch.end && child + 1 == shown.end() && hidden == 0;
        draw_branch(*child, margin + (is_last ? "└─" : "├─"), margin + (is_last ? "  " : "│ "),
                    nesting + 1);
      }
      before = depth;
    }
    if (hidden == 0) return;
    rows_.push_back(
        {"", fmt::format("{}┊ {} from this one not shown", margin, counted(hidden, "branch"))});
  }

  const debugger::Debugger& debugger_;
  const std::deque<multiverse::Branch>& branches_;
  std::vector<std::vector<uint32_t>> children_;
  std::map<uint32_t, Turn> way_;
  std::map<uint32_t, std::map<Depth, std::string>> notes_;
  uint32_t top_ = 0;
  size_t budget_ = kDrawnBranches;
  std::vector<Row> rows_;
};

}  // namespace

std::string draw_tree(const debugger::Debugger& debugger, Node focus) {
  return TreeDrawing(debugger, debugger.tree().canonical(focus)).draw();
}

}  // namespace everett::cli
