// The board file.

#include "tests/fuzz/environment_checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  everett::testing::check_environment(everett::as_text({data, size}), "");
  return 0;
}
