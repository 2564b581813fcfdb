#include "host/cli/commands/command.hpp"

#include <fmt/format.h>

#include "host/base/text.hpp"

namespace everett::cli {

std::span<const CommandGroup> command_groups() {
  static const std::array groups{moving_commands(), breakpoint_commands(), input_commands(),
                                 tree_commands(),   state_commands(),      code_commands(),
                                 file_commands(),   general_commands()};
  return groups;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names;
  for (const CommandGroup& group : command_groups()) {
    for (const Command& command : group.commands) names.emplace_back(command.name());
  }
  return names;
}

const Command& find_command(std::string_view word, Audience audience) {
  std::vector<std::string_view> longer_names;
  const Command* longer = nullptr;
  for (const CommandGroup& group : command_groups()) {
    for (const Command& command : group.commands) {
      for (Words names(command.names); !names.empty();) {
        if (names.take() == word) return command;
      }
      if (audience != Audience::kPrompt || !command.name().starts_with(word)) continue;
      longer_names.push_back(command.name());
      longer = &command;
    }
  }
  if (longer_names.size() == 1) return *longer;
  if (longer != nullptr) fail("'{}' could be {}", word, fmt::join(longer_names, ", "));
  fail("there is no command '{}'.{} 'help' lists them", word, did_you_mean(word, command_names()));
}

const Command& take_command(Words& line, Audience audience) {
  const std::string_view text = line.take_all();
  // As in gdb, a format may follow the name directly: print/x.
  const size_t length = std::min(text.find_first_of(" \t/", 1), text.size());
  line = Words(text.substr(length));
  return find_command(text.substr(0, length), audience);
}

Reply perform(Session& session, const Command& command, Words& arguments) {
  if (command.usage.empty()) {
    if (!arguments.empty()) fail("'{}' takes no arguments", command.name());
  } else if (arguments.empty() && !command.usage.starts_with('[')) {
    fail("usage: {} {}", command.name(), command.usage);
  }
  return command.perform(session, arguments);
}

}  // namespace everett::cli
