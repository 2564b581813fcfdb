#pragma once

#include "host/debugger/options.hpp"
#include "host/recording/recording.hpp"

namespace everett::debugger {

// Names the files that the options stand for, with the board file beside the program if none is
// given. The profile and the contents are left empty.
recording::Setup setup_of(const Options& options);

// A program and all that describes it, loaded and checked, with no device involved.
struct Workspace {
  Workspace(Files source, const recording::Setup& named);

  recording::Setup setup;  // without the contents
  Files files;
  symbols::ProgramFile file;
  environment::Environment environment;
  program::Program program;
};

}  // namespace everett::debugger
