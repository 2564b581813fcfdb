everett_library(wasm FREESTANDING)
# Every test runs on the VM, so it is optimised in every kind of build.
target_compile_options(everett_wasm PRIVATE -O2 -fno-math-errno)
target_compile_definitions(everett_wasm PRIVATE EVERETT_FAST_TIER)
# Each handler jumps to the next. Instrumented, the jumps could become calls and fill the stack.
set_source_files_properties(
  fast/control_handlers.cpp fast/data_handlers.cpp
  PROPERTIES COMPILE_OPTIONS "-fno-sanitize=all;-fno-stack-protector;-g0;-falign-functions=32")
