#pragma once

#include "host/debugger/simulator.hpp"
#include "host/debugger/source/navigator.hpp"
#include "host/debugger/workspace.hpp"

namespace everett::debugger {

// One program's time under the debugger. Building it touches no hardware.
struct Session {
  // With no `remote`, it has a simulator of its own. All references must outlive it.
  Session(std::unique_ptr<Workspace> loaded, const protocol::Profile& profile, link::Device* remote,
          const Options& options, const multiverse::Hooks& hooks, const std::atomic<bool>& pause);

  std::unique_ptr<Workspace> workspace;
  symbols::Symbols symbols;
  std::unique_ptr<Simulator> simulator;
  std::unique_ptr<link::Device> simulated_device;
  link::Device& device;
  multiverse::Multiverse multiverse;
  Navigator navigator;
};

// Throws unless the text is auto, io, never or every:N.
protocol::Policy parse_policy(std::string_view text);

}  // namespace everett::debugger
