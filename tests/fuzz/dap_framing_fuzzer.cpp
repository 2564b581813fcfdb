#include <cstdlib>

#include "host/base/error.hpp"
#include "host/base/files.hpp"
#include "host/dap/framing.hpp"

// Whatever comes out as a message must come out again when it is framed.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace everett;
  const std::string_view stream = as_text({data, size});
  dap::Unframer unframer;
  try {
    for (const std::string_view piece : {stream.substr(0, size / 2), stream.substr(size / 2)}) {
      unframer.feed(piece);
      while (const auto message = unframer.next()) {
        dap::Unframer again;
        again.feed(dap::frame(*message));
        if (again.next() != message) std::abort();
      }
    }
  } catch (const Error&) {
    // A bad header is refused.
  }
  return 0;
}
