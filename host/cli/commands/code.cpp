// The program's text: sources and disassembly.

#include "host/cli/commands/command.hpp"
#include "host/cli/describe.hpp"

namespace everett::cli {
namespace {

constexpr uint32_t kListedLines = 10;
constexpr uint32_t kInstructionsBefore = 5;
constexpr uint32_t kInstructionsFrom = 15;
constexpr size_t kWrapperFrames = 16;

Reply list_instructions(Session& session, CodeOffset from, uint32_t before) {
  const auto frame = session.frame();
  Json list = Json::array();
  std::string text;
  std::optional<std::string> function;
  for (const auto& each : session.debugger.symbols().disassemble(from, before, kInstructionsFrom)) {
    const bool is_current = frame && frame->pc == each.offset;
    Json entry{{"pc", raw(each.offset)}, {"text", each.text}, {"function", each.function}};
    add_source(entry, each.source);
    if (is_current) entry["current"] = true;
    list.push_back(std::move(entry));
    if (std::exchange(function, each.function) != each.function) text += each.function + ":\n";
    text += fmt::format("{:2}{:>#8x}  ", is_current ? "=>" : "", raw(each.offset));
    text += each.source
                ? fmt::format("{:<36} ; {}:{}\n", each.text, each.source->file, each.source->line)
                : each.text + "\n";
  }
  return {{{"instructions", std::move(list)}}, text};
}

CodeOffset first_offset(const Session& session, const std::string& place) {
  const std::vector<CodeOffset> offsets = session.debugger.symbols().resolve(place).offsets;
  if (offsets.empty()) fail("{} has no code", place);
  return offsets.front();
}

// With no frame, as after the end, the entry function is the natural thing to show.
CodeOffset current_offset(Session& session) {
  if (const auto frame = session.frame()) return frame->pc;
  const debugger::Debugger& debugger = session.debugger;
  return first_offset(session, debugger.symbols().function_name(debugger.program().entry()));
}

Reply disassemble(Session& session, Words& arguments) {
  if (arguments.empty())
    return list_instructions(session, current_offset(session), kInstructionsBefore);
  return list_instructions(session, first_offset(session, arguments.take_path()), 0);
}

Reply list_lines(Session& session, symbols::SourceLine from, const std::string& source_text) {
  const std::vector<std::string_view> lines = lines_of(source_text, from.line, kListedLines);
  if (lines.empty()) fail("{} ends before line {}", from.file, from.line);
  const auto frame = session.frame();
  const bool is_here = frame && frame->source && frame->source->file == from.file;
  Json list = Json::array();
  std::string text;
  for (const std::string_view line : lines) {
    const bool is_current = is_here && frame->source->line == from.line;
    list.push_back({{"line", from.line}, {"text", line}});
    if (is_current) list.back()["current"] = true;
    text += fmt::format("{:2}{:>4}  {}\n", is_current ? "=>" : "", from.line++, line);
  }
  session.view.listed_up_to = from;
  return {{{"file", from.file}, {"lines", std::move(list)}}, text};
}

// A line that is named directly need not have code.
std::optional<symbols::SourceLine> line_named(Session& session, const std::string& place) {
  const symbols::Symbols& symbols = session.debugger.symbols();
  const size_t colon = place.rfind(':');
  const std::string number = place.substr(colon + 1);
  if (number.empty() || number.find_first_not_of("0123456789") != std::string::npos) {
    if (symbols.source_text(place) != nullptr) return symbols::SourceLine{place, "", 1};
    return std::nullopt;
  }
  std::optional<symbols::SourceLine> line = session.view.listed_up_to;
  if (colon != std::string::npos) {
    line = symbols::SourceLine{place.substr(0, colon)};
  } else if (!line) {
    line = symbols.line_at(current_offset(session));
  }
  if (!line || symbols.source_text(line->file) == nullptr) return std::nullopt;
  line->line = parse_count(number, "the line", INT32_MAX);
  return line;
}

// C and Rust programs start and end in wrappers that have no source.
std::optional<symbols::SourceLine> line_to_list(Session& session) {
  const symbols::Symbols& symbols = session.debugger.symbols();
  if (const auto frame = session.frame(); frame && frame->source) return frame->source;
  const auto frames = symbols.backtrace(session.state(), kWrapperFrames + 1);
  const auto has_source = [](const symbols::StackFrame& frame) { return frame.source.has_value(); };
  if (frames.size() > kWrapperFrames || std::ranges::any_of(frames, has_source))
    return std::nullopt;
  if (auto line = frames.empty() ? symbols.line_at(current_offset(session)) : std::nullopt)
    return line;
  try {
    return symbols.resolve("main").source;
  } catch (const Error&) {
    return std::nullopt;
  }
}

Reply list_source(Session& session, Words& arguments) {
  const symbols::Symbols& symbols = session.debugger.symbols();
  const std::string place = arguments.take_path();
  if (const auto next = session.view.listed_up_to;
      next && place.empty() && session.audience == Audience::kPrompt) {
    return list_lines(session, *next, *symbols.source_text(next->file));
  }

  std::optional<symbols::SourceLine> centre;
  if (!place.empty()) centre = line_named(session, place);
  CodeOffset offset{};
  if (!centre) {
    offset = place.empty() ? current_offset(session) : first_offset(session, place);
    centre = place.empty() ? line_to_list(session) : symbols.line_at(offset);
  }
  if (const std::string* text = centre ? symbols.source_text(centre->file) : nullptr) {
    centre->line = std::max(centre->line, kListedLines / 2 + 1) - kListedLines / 2;
    return list_lines(session, *centre, *text);
  }
  Reply reply = list_instructions(session, offset, place.empty() ? kInstructionsBefore : 0);
  if (centre) {
    const std::string message = fmt::format(
        "{} cannot be found; if it has moved, use --source-prefix OLD=NEW", centre->path);
    reply.fields["message"] = message;
    reply.text.insert(0, message + "\n");
  }
  return reply;
}

Reply list_source_files(Session& session, Words&) {
  Json list = Json::array();
  std::string text;
  for (const symbols::SourceLine& source : session.debugger.symbols().source_files()) {
    list.push_back({{"file", source.file}, {"path", source.path}});
    text += fmt::format("{:<24} {}\n", source.file, source.path == source.file ? "" : source.path);
  }
  return {{{"sources", list}}, list.empty() ? "The program has no line information." : text};
}

Reply list_functions(Session& session, Words& arguments) {
  const std::string_view part = arguments.take_all();
  Json list = Json::array();
  std::string text;
  for (const std::string& name : session.debugger.symbols().function_names()) {
    if (name.find(part) == std::string::npos) continue;
    list.push_back(name);
    text += name + "\n";
  }
  return {{{"functions", list}}, list.empty() ? "No such functions." : text};
}

}  // namespace

CommandGroup code_commands() {
  using enum Takes;
  using enum Trait;
  static constexpr Command kCommands[]{
      {"list l", "[PLACE]", kPlace, kLooks, list_source, "the source around here or a place",
       "At the prompt, a further 'list' goes on from there. With no source, it disassembles."},
      {"disassemble disas", "[PLACE]", kPlace, kLooks, disassemble,
       "the instructions around here or from a place"},
      {"sources", "", kNothing, kNone, list_source_files, "list the source files"},
      {"functions", "[TEXT]", kPlace, kNone, list_functions,
       "list the functions with TEXT in their name"},
  };
  return {"The code", kCommands};
}

}  // namespace everett::cli
