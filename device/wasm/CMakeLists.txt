everett_library(wasm FREESTANDING)
# Every test runs on the VM, so it is optimised in every kind of build.
target_compile_options(everett_wasm PRIVATE -O2 -fno-math-errno)
