#pragma once

#include <llvm/DebugInfo/DWARF/DWARFUnit.h>

namespace everett::symbols {

// Whether the header of the unit's line table names only forms that exist. LLVM 14 does not check
// that, and crashes on any other.
bool has_readable_line_header(llvm::DWARFUnit& unit);

}  // namespace everett::symbols
