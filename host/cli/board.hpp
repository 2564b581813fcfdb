#pragma once

#include "host/cli/reply.hpp"
#include "host/cli/session.hpp"

namespace everett::cli {

// Both take the outputs at the session's node.
Json describe_board(Session& session, const debugger::Outputs& outputs);
std::string draw_board(Session& session, const debugger::Outputs& outputs);

}  // namespace everett::cli
