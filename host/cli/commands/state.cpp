// Looking at the state: frames, variables, memory and the board.

#include <fmt/format.h>

#include <charconv>

#include "host/base/text.hpp"
#include "host/cli/board.hpp"
#include "host/cli/commands/command.hpp"
#include "host/cli/describe.hpp"
#include "limits/limits.hpp"

namespace everett::cli {
namespace {

constexpr uint64_t kPromptFrames = 50;
constexpr size_t kBytesPerRow = 16;

Reply describe_frame(size_t index, const symbols::StackFrame& frame) {
  Reply reply{
      {{"frame", index}, {"function", frame.function}},
      fmt::format("#{:<2} {}{}{}\n", index, name_place(frame.function, frame.source, frame.pc),
                  frame.is_inlined ? " (inlined)" : "", frame.is_handler ? " (interrupt)" : "")};
  add_source(reply.fields, frame.source);
  reply.fields["pc"] = raw(frame.pc);
  if (frame.is_inlined) reply.fields["inlined"] = true;
  if (frame.is_handler) reply.fields["handler"] = true;
  return reply;
}

Reply show_backtrace(Session& session, Words& arguments) {
  const uint64_t most = std::min<uint64_t>(
      arguments.take_count(session.audience == Audience::kPrompt ? kPromptFrames : UINT32_MAX),
      UINT32_MAX);
  arguments.expect_end();
  const auto frames = session.debugger.symbols().backtrace(session.state(), most + 1);
  Json list = Json::array();
  std::string text = frames.empty() ? "No frames: the program is not in a function." : "";
  for (size_t index = 0; index < std::min<uint64_t>(most, frames.size()); ++index) {
    Reply one = describe_frame(index, frames[index]);
    list.push_back(std::move(one.fields));
    text += one.text;
  }
  if (frames.size() > most) text += "(and more; 'backtrace N' shows N)\n";
  return {{{"frames", std::move(list)}}, text};
}

Reply select_frame(Session& session, uint64_t index) {
  const symbols::Symbols& symbols = session.debugger.symbols();
  const auto frames = symbols.backtrace(session.state(), std::min<uint64_t>(index, UINT32_MAX) + 1);
  if (index >= frames.size())
    fail("there is no frame {}: the stack has {}", index, counted(frames.size(), "frame"));
  session.view = {.frame = index};
  Reply reply = describe_frame(index, frames[index]);
  reply.text += show_code(symbols, frames[index].source, frames[index].pc);
  return reply;
}

uint64_t frame_number(Words& arguments, uint64_t otherwise) {
  return arguments.empty() ? otherwise : parse_count(arguments.take_all(), "the frame", UINT32_MAX);
}

Reply choose_frame(Session& session, Words& arguments) {
  return select_frame(session, frame_number(arguments, session.view.frame));
}

Reply frame_up(Session& session, Words& arguments) {
  return select_frame(session, session.view.frame + frame_number(arguments, 1));
}

Reply frame_down(Session& session, Words& arguments) {
  const uint64_t count = frame_number(arguments, 1);
  if (count > session.view.frame) fail("frame 0 is the innermost; there is none below it");
  return select_frame(session, session.view.frame - count);
}

Reply list_variables(const char* key, const std::vector<symbols::Variable>& variables,
                     const char* if_none) {
  Json list = Json::array();
  std::string text;
  for (const symbols::Variable& each : variables) {
    list.push_back({{"name", each.name}, {"type", each.type}, {"value", each.value}});
    text += fmt::format("{}{}{} = {}\n", each.name, each.type.empty() ? "" : ": ", each.type,
                        each.value);
  }
  return {{{key, std::move(list)}}, variables.empty() ? if_none : text};
}

Reply show_locals(Session& session, Words&) {
  return list_variables("locals",
                        session.debugger.symbols().locals(session.state(), session.view.frame),
                        "No locals.");
}

Reply show_globals(Session& session, Words&) {
  return list_variables("globals", session.debugger.symbols().globals(session.state()),
                        "No globals.");
}

Reply show_operands(Session& session, Words&) {
  return list_variables("stack",
                        session.debugger.symbols().operands(session.state(), session.view.frame),
                        "The operand stack is empty.");
}

symbols::Variable evaluate(Session& session, std::string_view expression,
                           symbols::Radix radix = symbols::Radix::kDecimal) {
  return session.debugger.symbols().evaluate(session.state(), session.view.frame, expression,
                                             radix);
}

// The integer that a value starts with, as a pointer's and a character's do.
std::optional<uint64_t> leading_integer(std::string_view value) {
  std::string_view digits = Words(value).first();
  const bool is_negative = digits.starts_with('-');
  digits.remove_prefix(is_negative ? 1 : 0);
  const bool is_hex = digits.starts_with("0x");
  uint64_t number = 0;
  const auto [end, error] =
      std::from_chars(digits.begin() + (is_hex ? 2 : 0), digits.end(), number, is_hex ? 16 : 10);
  if (error != std::errc() || end != digits.end()) return std::nullopt;
  if (!is_negative) return number;
  return number <= uint64_t{1} << 31 ? static_cast<uint32_t>(0 - number) : 0 - number;
}

Reply print_expression(Session& session, Words& arguments) {
  const std::string_view format = arguments.first().starts_with('/') ? arguments.take() : "";
  if (!format.empty() && format != "/x" && format != "/t")
    fail("there is no format {}: use /x for hexadecimal or /t for binary", format);
  const std::string_view expression = arguments.take_all();
  using enum symbols::Radix;
  const symbols::Variable result = evaluate(session, expression,
                                            format.empty()   ? kDecimal
                                            : format == "/x" ? kHexadecimal
                                                             : kBinary);
  Reply reply{{{"value", result.value}, {"type", result.type}},
              fmt::format("{} = {}", expression, result.value)};
  if (result.address) reply.fields["address"] = *result.address;
  return reply;
}

// A number, a pointer, or a variable that lies in memory.
uint64_t parse_address(Session& session, std::string_view text) {
  if (const auto number = leading_integer(text); number && Words(text).first() == text)
    return *number;
  const symbols::Variable result = evaluate(session, text);
  const auto address = leading_integer(result.value);
  if (address) return *address;
  if (result.address) return *result.address;
  fail("'{}' is not an address", text);
}

std::string hex_dump(uint64_t address, Bytes bytes) {
  std::string text;
  for (size_t offset = 0; offset < bytes.size(); offset += kBytesPerRow) {
    const Bytes row = bytes.subspan(offset, std::min(kBytesPerRow, bytes.size() - offset));
    std::string letters;
    for (const uint8_t byte : row) letters += byte >= ' ' && byte <= '~' ? char(byte) : '.';
    text += fmt::format("{:08x}  {:<{}} {}\n", address + offset,
                        fmt::format("{:02x}", fmt::join(row, " ")), 3 * kBytesPerRow, letters);
  }
  return text;
}

Reply show_memory(Session& session, Words& arguments) {
  const std::string_view length_text = arguments.take_last();
  if (arguments.empty()) fail("usage: memory ADDRESS LENGTH");
  const uint64_t length = parse_count(length_text, "the length", limits::kListedMemoryBytes);
  const uint64_t address = parse_address(session, arguments.take_all());
  const wasm::Machine& machine = session.state().machine();
  std::vector<uint8_t> bytes(length);
  if (address > machine.memory_size() || !machine.read_memory(address, bytes)) {
    fail("{} at address {} is out of bounds: the memory has {}", counted(length, "byte"), address,
         counted(machine.memory_size(), "byte"));
  }
  if (session.wants_text()) return {Json::object(), hex_dump(address, bytes)};
  return {{{"address", address}, {"hex", fmt::format("{:02x}", fmt::join(bytes, ""))}}};
}

Reply show_board(Session& session, Words&) {
  debugger::Debugger& debugger = session.debugger;
  const debugger::Outputs outputs =
      session.view.peeked ? debugger.outputs_at(session.node()) : debugger.outputs();
  if (session.wants_text()) return {Json::object(), draw_board(session, outputs)};
  return {describe_board(session, outputs)};
}

Reply show_console(Session& session, Words&) {
  const std::string text = to_utf8(session.debugger.outputs_at(session.node()).console);
  return {{{"console", text}}, text};
}

Reply show_digest(Session& session, Words&) {
  const std::string digest = fmt::format("{:016x}", session.debugger.digest());
  return {{{"digest", digest}}, digest};
}

}  // namespace

CommandGroup state_commands() {
  using enum Takes;
  using enum Trait;
  static constexpr Command kCommands[]{
      {"print p", "EXPR", kExpression, kLooks, print_expression, "the value of an expression",
       "It only reads. Besides variables it knows pN (a pin's level), eN (a motor's angle) and\n"
       "parts. 'print/x' shows integers in hexadecimal, and 'print/t' in binary."},
      {"backtrace bt", "[N]", kNothing, kLooks, show_backtrace, "the calls that lead here"},
      {"frame f", "[N]", kNothing, kNone, choose_frame, "select a frame for print and locals"},
      {"up", "[N]", kNothing, kRepeats, frame_up, "select the caller's frame"},
      {"down", "[N]", kNothing, kRepeats, frame_down, "select the callee's frame"},
      {"locals args", "", kNothing, kLooks, show_locals, "parameters and local variables"},
      {"globals", "", kNothing, kLooks, show_globals, "global variables"},
      {"stack", "", kNothing, kLooks, show_operands, "the operand stack"},
      {"memory x", "ADDRESS LENGTH", kExpression, kLooks, show_memory, "bytes of linear memory",
       "ADDRESS is a number, a pointer, or an array or struct that lies in memory."},
      {"board", "", kNothing, kLooks, show_board, "the outputs, as the device has them now"},
      {"console", "", kNothing, kLooks, show_console, "all that the program has printed"},
      {"digest", "", kNothing, kNone, show_digest, "a hash of the state that the device holds"},
  };
  return {"The state", kCommands};
}

}  // namespace everett::cli
