// The tree of executions: seeing it, growing it, and going anywhere in it.

#include "host/base/text.hpp"
#include "host/cli/bounds.hpp"
#include "host/cli/commands/command.hpp"
#include "host/cli/describe.hpp"
#include "host/cli/draw_tree.hpp"
#include "host/debugger/comparing.hpp"
#include "host/debugger/exploring.hpp"
#include "limits/limits.hpp"

namespace everett::cli {
namespace {

// Lines of a list that the prompt shows unasked.
constexpr size_t kPromptListLines = 40;

Node only_node(Session& session, Words& arguments) {
  const Node node =
      arguments.empty() ? session.node() : session.debugger.parse_node(arguments.take());
  arguments.expect_end();
  return node;
}

Reply jump(Session& session, Words& arguments) {
  const bool force = arguments.first() != arguments.last() && arguments.take_force();
  return arrive(session, session.debugger.jump(only_node(session, arguments), force));
}

Reply peek(Session& session, Words& arguments) {
  const Node node = session.debugger.parse_node(arguments.take());
  if (arguments.empty()) return describe_position(session, session.debugger.peek(node));
  const Command& command = take_command(arguments, session.audience);
  if (command.trait != Trait::kLooks)
    fail("'{}' cannot follow 'peek': use one that only looks, such as print", command.name());
  const Session::View before = std::exchange(session.view, {node});
  try {
    Reply reply = perform(session, command, arguments);
    session.view = before;
    return reply;
  } catch (...) {
    session.view = before;
    throw;
  }
}

Reply show_route(Session& session, Words& arguments) {
  const debugger::Route route =
      session.debugger.route(only_node(session, arguments), kPromptListLines);
  Reply reply{{{"join", to_string(route.join)}},
              fmt::format("The paths join at {}.\n", to_string(route.join))};
  const auto add = [&](const std::string& key, const auto& events, uint64_t count) {
    const Reply list = describe_events(session.debugger.program(), events);
    reply.fields[key] = list.fields;
    reply.fields[key + "_count"] = count;
    reply.text +=
        fmt::format("{} to {}{}\n{}{}", counted(count, "output"), key, count == 0 ? "." : ":",
                    list.text, count > events.size() ? "  ...\n" : "");
  };
  add("undo", route.undo, route.undo_count);
  add("redo", route.redo, route.redo_count);
  if (route.blocked_at) {
    reply.fields["blocked_at"] = to_string(*route.blocked_at);
    reply.text += fmt::format("Without 'force', an irreversible output stops it at {}.\n",
                              to_string(*route.blocked_at));
  }
  return reply;
}

Reply compare_nodes(Session& session, Words& arguments) {
  const Node first = session.debugger.parse_node(arguments.take());
  const Node second = only_node(session, arguments);
  const debugger::Comparison found = compare(session.debugger, session.parts(), first, second);
  Reply reply{{{"join", to_string(found.join)}, {"complete", !found.is_cut_short}},
              fmt::format("{} | {}, which join at {}\n", to_string(first), to_string(second),
                          to_string(found.join))};
  const auto add = [&](const char* key, const std::vector<debugger::Difference>& differences) {
    Json& list = reply.fields[key] = Json::array();
    reply.text += fmt::format("{}:{}\n", key, differences.empty() ? " the same" : "");
    for (const debugger::Difference& each : differences) {
      list.push_back({{"name", each.name},
                      {"first", each.first ? Json(*each.first) : Json()},
                      {"second", each.second ? Json(*each.second) : Json()}});
      reply.text += fmt::format("  {}: {} | {}\n", each.name, each.first.value_or("-"),
                                each.second.value_or("-"));
    }
  };
  add("inputs", found.inputs);
  add("variables", found.variables);
  add("outputs", found.outputs);
  if (found.is_cut_short) reply.text += "There may be more differences than these.\n";
  return reply;
}

Reply show_tree(Session& session, Words& arguments) {
  const Node focus = only_node(session, arguments);
  if (session.wants_text()) return {Json::object(), draw_tree(session.debugger, focus)};
  const multiverse::Tree& tree = session.debugger.tree();
  Json branches = Json::array();
  for (uint32_t id = 0; id < tree.branches().size(); ++id) {
    const multiverse::Branch& branch = tree.branches()[id];
    Json entry{{"id", id}, {"end", to_string(Node{id, branch.end})}};
    entry["events"] = branch.events.size();
    if (branch.status != wasm::Status::kRunning)
      entry["ending"] = branch.status == wasm::Status::kTrapped ? "trap" : "exit";
    if (id != 0) {
      entry["fork"] = to_string(Node{branch.parent, branch.fork});
      if (const auto event = tree.event_into({id, branch.fork + 1}))
        entry["choice"] = describe_event(session.debugger.program(), *event);
    }
    branches.push_back(std::move(entry));
  }
  return {{{"cursor", to_string(session.debugger.cursor())}, {"branches", std::move(branches)}}};
}

uint64_t events_up_to(const multiverse::Tree& tree, Node node) {
  uint64_t count = 0;
  for (const multiverse::Segment& segment : tree.path({}, node))
    count += tree.branches()[segment.branch].events.count_up_to(segment.last);
  return count;
}

Reply show_path(Session& session, Words& arguments) {
  const uint64_t wanted =
      arguments.take_count(session.audience == Audience::kPrompt ? kPromptListLines : UINT64_MAX);
  arguments.expect_end();
  const multiverse::Tree& tree = session.debugger.tree();
  const program::Program& program = session.debugger.program();
  const uint64_t total = events_up_to(tree, session.node());
  if (std::min(wanted, total) > limits::kListedEvents) {
    fail(
        "the path has {} events, and a reply holds {}: 'path N' gives the last N, 'export vcd' all",
        total, limits::kListedEvents);
  }

  const uint64_t skipped = total - std::min(wanted, total);
  Reply reply{{{"total", total}}, total == 0 ? "No primitive has been called yet." : ""};
  if (skipped > 0) reply.text = fmt::format("({} earlier; 'path {}' shows all)\n", skipped, total);
  std::string list;
  uint64_t index = 0;
  for (const multiverse::Segment& segment : tree.path({}, session.node())) {
    auto reader = tree.branches()[segment.branch].events.read_after(segment.after, segment.last);
    for (const io::Event* event = reader.next(); event != nullptr; event = reader.next()) {
      if (index++ < skipped) continue;
      if (session.wants_text()) {
        reply.text += fmt::format("{:>12}  {}\n", to_string(Node{segment.branch, event->depth}),
                                  program.describe(*event));
      } else {
        list.append(list.empty() ? "" : ",").append(dump(describe_event(program, *event)));
      }
    }
  }
  reply.long_field = "\"events\":[" + list + "]";
  return reply;
}

std::vector<io::Value> take_values(Session& session, Words& arguments) {
  std::string_view text = arguments.take_all();
  std::vector<io::Value> values;
  if (text == "suggested") {
    for (const explore::Suggestion& each : debugger::suggest(session.debugger).values)
      values.push_back(each.value);
    return values;
  }
  while (!text.empty()) {
    const size_t comma = std::min(text.find(','), text.size());
    std::string_view range = text.substr(0, comma);
    text.remove_prefix(std::min(comma + 1, text.size()));
    std::string_view step;
    if (const size_t word = range.find("step"); word != std::string_view::npos) {
      step = trim(range.substr(word + std::size("step") - 1));
      range = range.substr(0, word);
      if (step.empty()) fail("'step' needs a number after it");
    }
    const size_t dots = range.find("..");
    const std::string_view last = dots == std::string_view::npos ? range : range.substr(dots + 2);
    const auto more = session.debugger.value_range(trim(range.substr(0, dots)), trim(last), step);
    values.insert(values.end(), more.begin(), more.end());
    if (values.size() > limits::kBranchesPerRange)
      fail("one command adds at most {} branches", limits::kBranchesPerRange);
  }
  return values;
}

Reply add_branches(Session& session, Words& arguments) {
  const std::vector<io::Value> values = take_values(session, arguments);
  const std::vector<Node> nodes = session.debugger.branch(values);
  const io::Call input = session.state().pending_input().value_or(io::Call{});
  const environment::Environment& environment = session.debugger.environment();
  Json names = Json::array();
  Json readings = Json::array();
  std::string text;
  for (size_t index = 0; index < nodes.size(); ++index) {
    names.push_back(to_string(nodes[index]));
    readings.push_back(describe_reading(session, input, values[index]));
    if (index < kPromptListLines || index + 1 == nodes.size()) {
      text +=
          fmt::format("{:>12}  {} = {}\n", to_string(nodes[index]), environment.format_call(input),
                      environment.format_value(input, values[index]));
    } else if (index == kPromptListLines) {
      text += fmt::format("{:>12}  {} more\n", "...", nodes.size() - index - 1);
    }
  }
  return {{{"nodes", std::move(names)}, {"values", std::move(readings)}}, text};
}

Reply suggest_values(Session& session, Words&) {
  const explore::Suggestions found = debugger::suggest(session.debugger);
  const environment::Environment& environment = session.debugger.environment();
  const std::string input = environment.format_call(found.input);
  Json values = Json::array();
  Json conditions = Json::array();
  std::string text = fmt::format("{} leads to {}:\n", input, counted(found.values.size(), "path"));
  for (const explore::Suggestion& each : found.values) {
    values.push_back(describe_reading(session, found.input, each.value));
    conditions.push_back(each.condition);
    text += fmt::format("{:>12}  {}\n", environment.format_value(found.input, each.value),
                        each.condition);
  }
  Reply reply{{{"values", values},
               {"conditions", conditions},
               {"complete", found.complete},
               {"input", input}},
              text};
  if (!found.note.empty()) {
    reply.fields["message"] = found.note;
    reply.text += found.note + "\n";
  }
  reply.text += "'branch suggested' adds them to the tree.\n";
  return reply;
}

Reply explore_futures(Session& session, Words& arguments) {
  const explore::Bounds bounds = take_bounds(arguments, {});
  const explore::Finding finding =
      debugger::search(session.debugger, arguments.take_path(), bounds);
  Reply reply = describe_finding(session.debugger.program(), finding);
  if (finding.node) reply.text += fmt::format("'jump {}' goes there.\n", to_string(*finding.node));
  return reply;
}

Reply add_bookmark(Session& session, Words& arguments) {
  const std::string name(arguments.take());
  const Node node = only_node(session, arguments);
  session.debugger.add_bookmark(name, node);
  return {{{"name", name}, {"node", to_string(node)}},
          fmt::format("Bookmark '{}' is {}.", name, to_string(node))};
}

Reply remove_bookmark(Session& session, Words& arguments) {
  session.debugger.remove_bookmark(std::string(arguments.take_all()));
  return {};
}

Reply list_bookmarks(Session& session, Words&) {
  Json all = Json::object();
  std::string text;
  for (const auto& [name, node] : session.debugger.bookmarks()) {
    all[name] = to_string(node);
    text += fmt::format("{:>12}  {}\n", to_string(node), name);
  }
  return {{{"bookmarks", all}}, all.empty() ? "No bookmarks." : text};
}

}  // namespace

CommandGroup tree_commands() {
  using enum Takes;
  using enum Trait;
  static constexpr Command kCommands[]{
      {"tree t", "[NODE]", kNode, kNone, show_tree, "draw the tree around the cursor or a node"},
      {"path", "[N]", kNothing, kLooks, show_path, "the primitives called so far, or the last N"},
      {"jump j", "NODE [force]", kNode, kNone, jump, "go to a node; the hardware follows",
       "NODE is BRANCH:DEPTH, such as 0:17, or a bookmark. The jump follows the recorded inputs\n"
       "and leaves the mocks alone. 'force' goes back even over an irreversible output."},
      {"peek", "NODE [COMMAND]", kNode, kNone, peek, "look at a node; the hardware stays",
       "With a command, that looks there instead: 'peek 1:40 print total', 'peek 1:40 board'."},
      {"route", "NODE", kNode, kNone, show_route, "what a jump would undo and redo"},
      {"compare", "NODE [NODE]", kNode, kNone, compare_nodes,
       "which inputs, variables and outputs differ"},
      {"branch", "A..B [step S]", kWords, kNone, add_branches,
       "at an input, add a child for each value",
       "Values and ranges can be listed: 'branch 0, 100..400 step 100'. 'branch suggested' takes\n"
       "those of 'suggest'. The cursor stays where it is."},
      {"suggest", "", kNothing, kNone, suggest_values,
       "at an input, a value for each path it can lead to"},
      {"explore", "TARGET [BOUNDS]", kPlace, kNone, explore_futures,
       "search the futures for a trap, line or condition",
       "TARGET is trap, FILE:LINE, a function, or an expression such as 'p10 && p11'.\n"
       "BOUNDS are any of: inputs N, steps N, interrupts N, seconds S."},
      {"bookmark mark", "NAME [NODE]", kNode, kNone, add_bookmark, "name this node, or another"},
      {"unbookmark", "NAME", kNode, kNone, remove_bookmark, "remove a bookmark"},
      {"bookmarks", "", kNothing, kNone, list_bookmarks, "list the bookmarks"},
  };
  return {"The tree", kCommands};
}

}  // namespace everett::cli
