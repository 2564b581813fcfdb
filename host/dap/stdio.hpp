#pragma once

namespace everett::dap {

// `everett dap`: serves one editor on standard input and output, until it disconnects or the input
// ends. Throws if the input is not the Debug Adapter Protocol.
void serve_stdio();

}  // namespace everett::dap
