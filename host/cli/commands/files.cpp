// New builds, recordings, exports and the link to the device.

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "host/cli/commands/command.hpp"
#include "host/cli/describe.hpp"
#include "host/recording/export.hpp"

namespace everett::cli {
namespace {

Reply update_program(Session& session, Words& arguments) {
  const bool force = arguments.take_force();
  session.forget_program();
  const debugger::Debugger::Update update = session.debugger.update(arguments.take_path(), force);
  Reply reply = arrive(session, update.position);
  reply.fields["replayable_inputs"] = update.replayable_inputs;
  reply.text.insert(0, fmt::format("Loaded {}.\n", session.debugger.program().path()));
  if (update.replayable_inputs > 0) {
    reply.text += fmt::format("The old path had {}; 'replay' follows it as far as it still fits.\n",
                              counted(update.replayable_inputs, "input"));
  }
  return reply;
}

Reply replay_inputs(Session& session, Words&) {
  return arrive(session, session.debugger.replay_inputs());
}

Reply save_recording(Session& session, Words& arguments) {
  const std::string path = arguments.take_path();
  if (path.empty()) fail("the file's name is empty");
  session.debugger.record_to(path);
  return {{{"file", path}},
          fmt::format("Saved in {}, which is kept up to date from now on.", path)};
}

// Replacing a program or a recording by a slip of the Tab key would lose work.
void check_replaceable(const std::string& path, std::string_view format) {
  std::error_code ignored;
  const std::string extension = fmt::format(".{}", format);
  if (std::filesystem::is_regular_file(path, ignored) && !path.ends_with(extension) &&
      std::filesystem::file_size(path, ignored) != 0) {
    fail("{}: the file exists, and only a {} file is replaced", path, extension);
  }
}

Reply export_tree(Session& session, Words& arguments) {
  const std::string_view format = arguments.take();
  if (format != "dot" && format != "vcd") fail("there is no format '{}': use dot or vcd", format);
  const std::string path = arguments.take_path();
  if (path.empty()) fail("usage: export {} FILE", format);
  check_replaceable(path, format);

  const debugger::Debugger& debugger = session.debugger;
  std::ofstream out(path, std::ios::binary);
  if (!out) fail("{}: {}", path, std::strerror(errno));
  if (format == "dot") {
    recording::write_dot(out, debugger.program(), debugger.tree(), debugger.cursor(),
                         debugger.bookmarks());
  } else {
    recording::write_vcd(out, debugger.program(), debugger.tree(), session.node());
  }
  out.close();
  if (!out) fail("{}: {}", path, std::strerror(errno));
  return {{{"file", path}}, fmt::format("Wrote {}.", path)};
}

Reply reconnect(Session& session, Words&) { return arrive(session, session.debugger.reconnect()); }

Reply take_checkpoint(Session& session, Words&) {
  session.debugger.checkpoint();
  return {Json::object(), "The device's state is the same as the twin's."};
}

Reply show_stats(Session& session, Words&) {
  const debugger::Stats stats = session.debugger.stats();
  Reply reply{{{"bytes_from_device", stats.bytes_from_device},
               {"bytes_to_device", stats.bytes_to_device},
               {"round_trips", stats.round_trips},
               {"history_bytes", stats.history_bytes},
               {"events", stats.events},
               {"branches", stats.branches},
               {"checkpoints", stats.checkpoints},
               {"device", session.debugger.device_name()},
               {"connected", session.debugger.is_connected()}}};
  if (const std::string& path = session.debugger.recording_path(); !path.empty())
    reply.fields["recording"] = path;
  for (const auto& item : reply.fields.items()) {
    std::string name = item.key();
    std::ranges::replace(name, '_', ' ');
    const Json& value = item.value();
    reply.text += fmt::format("{:<18} {}\n", name,
                              value.is_string() ? value.get<std::string>() : dump(value));
  }
  return reply;
}

}  // namespace

CommandGroup file_commands() {
  using enum Takes;
  using enum Trait;
  static constexpr Command kCommands[]{
      {"update", "[PROGRAM] [force]", kFile, kNone, update_program,
       "go back to the start and load a new build",
       "Breakpoints and mocks are kept. A build that does not load changes nothing.\n"
       "'force' goes back even over an irreversible output."},
      {"replay", "", kNothing, kNone, replay_inputs,
       "after 'update', follow the old path's inputs"},
      {"save", "FILE", kFile, kNone, save_recording, "keep a recording, from now on up to date",
       "'everett debug FILE' and 'everett ui FILE' open it. An existing file is not replaced."},
      {"export", "dot|vcd FILE", kFile, kLooks, export_tree,
       "the tree for Graphviz, or this path as waveforms"},
      {"reconnect", "", kNothing, kNone, reconnect, "go on after the device was lost or reset"},
      {"checkpoint", "", kNothing, kNone, take_checkpoint,
       "fetch the device's whole state and check it"},
      {"stats", "", kNothing, kNone, show_stats, "traffic on the link, and the history's size"},
  };
  return {"Files and the device", kCommands};
}

}  // namespace everett::cli
