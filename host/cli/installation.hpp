#pragma once

#include <filesystem>
#include <string>

namespace everett::cli {

// Holds examples/, templates/, bindings/ and firmware/. It is found from where the program is, so
// an installation can be moved: share/everett beside bin, or else the build folder. Throws if it
// is neither.
std::filesystem::path data_folder();

// The README.md of an example or a template, for a terminal; empty if there is none.
std::string readme_as_text(const std::filesystem::path& folder);

}  // namespace everett::cli
