#pragma once

#include <string>

namespace CLI {
class App;
}

namespace everett::cli {

// everett(1), in roff. Its commands and options are the parser's own, so they cannot drift apart.
std::string man_page(const CLI::App& app);

}  // namespace everett::cli
