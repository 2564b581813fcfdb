find_package(wabt REQUIRED)

everett_test(wasm LINKS everett_wasm everett_base wabt::wabt)
target_sources(wasm_tests PRIVATE random_module.cpp store.cpp subject.cpp)
