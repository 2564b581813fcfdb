#include "host/debugger/workspace.hpp"

#include <filesystem>

namespace everett::debugger {

recording::Setup setup_of(const Options& options) {
  recording::Setup setup{options.program, options.board, options.rules,
                         options.symbols.source_prefixes, options.invocation};
  const auto beside = std::filesystem::path(options.program).replace_filename("board.toml");
  std::error_code unreadable;
  if (setup.board_path.empty() && std::filesystem::exists(beside, unreadable))
    setup.board_path = beside;
  return setup;
}

Workspace::Workspace(Files source, const recording::Setup& named)
    : setup{named.program_path, named.board_path,  named.rules_path, named.source_prefixes,
            named.invocation,   named.device_name, named.profile},
      files(std::move(source)),
      file(files, setup.program_path),
      environment(files, setup.board_path, setup.rules_path),
      program(setup.program_path, file.binary(), environment, setup.invocation) {}

}  // namespace everett::debugger
