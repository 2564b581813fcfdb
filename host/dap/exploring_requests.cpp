// Finding the inputs that matter, and taking the tree to other tools.

#include <sstream>

#include "host/base/error.hpp"
#include "host/dap/describe.hpp"
#include "host/dap/requests.hpp"
#include "host/debugger/exploring.hpp"
#include "host/recording/export.hpp"

namespace everett::dap {
namespace {

Json suggest_branches(Session& session, const Arguments&) {
  debugger::Debugger& debugger = session.debugger();
  explore::Suggestions found;
  std::vector<Node> nodes;
  session.work([&] {
    found = debugger::suggest(debugger);
    std::vector<io::Value> values;
    values.reserve(found.values.size());
    for (const explore::Suggestion& suggestion : found.values) values.push_back(suggestion.value);
    if (!values.empty()) nodes = debugger.branch(values);
  });
  Json suggestions = Json::array();
  for (size_t index = 0; index < nodes.size(); ++index) {
    const explore::Suggestion& suggestion = found.values[index];
    suggestions.push_back(
        {{"value", debugger.environment().format_value(found.input, suggestion.value)},
         {"condition", suggestion.condition},
         {"node", to_string(nodes[index])}});
  }
  return {{"suggestions", suggestions}, {"isComplete", found.complete}, {"note", found.note}};
}

Json explore_futures(Session& session, const Arguments& arguments) {
  const auto small_count = [&](const char* name, uint32_t fallback) {
    return static_cast<uint32_t>(std::min<uint64_t>(arguments.count(name, fallback), UINT32_MAX));
  };
  const explore::Bounds usual;
  const explore::Bounds bounds{
      small_count("inputs", usual.inputs), arguments.count("steps", usual.steps),
      small_count("interrupts", usual.interrupts), arguments.number("seconds", usual.seconds)};
  const std::string target = arguments.text("target");
  explore::Finding finding;
  session.work([&] { finding = debugger::search(session.debugger(), target, bounds); });
  Json result{{"verdict", to_string(finding.verdict)},
              {"message", finding.message},
              {"paths", finding.paths},
              {"choices", describe_events(session, finding.choices)}};
  if (finding.node) result["node"] = to_string(*finding.node);
  return result;
}

Json export_text(Session& session, const Arguments& arguments) {
  const debugger::Debugger& debugger = session.debugger();
  const std::string format = arguments.text("format");
  std::ostringstream out;
  if (format == "dot") {
    recording::write_dot(out, debugger.program(), debugger.tree(), debugger.cursor(),
                         debugger.bookmarks());
  } else if (format == "vcd") {
    recording::write_vcd(out, debugger.program(), debugger.tree(), session.node(arguments));
  } else {
    fail("there is no format '{}': use dot or vcd", format);
  }
  return {{"content", std::move(out).str()}};
}

}  // namespace

std::span<const Request> exploring_requests() {
  using enum WhileMoving;
  static constexpr Request kRequests[]{
      {"everett/suggest", kRefuse, suggest_branches},
      {"everett/explore", kRefuse, explore_futures},
      {"everett/export", kInterrupt, export_text},
  };
  return kRequests;
}

}  // namespace everett::dap
