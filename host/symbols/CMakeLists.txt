find_package(nlohmann_json REQUIRED)
find_package(wabt REQUIRED)
find_package(ZLIB REQUIRED)

# Static archives, so that only the parts used are linked and no 100 MB library is loaded at start.
find_program(EVERETT_LLVM_CONFIG NAMES llvm-config-14 REQUIRED)
execute_process(COMMAND "${EVERETT_LLVM_CONFIG}" --includedir COMMAND_ERROR_IS_FATAL ANY
                OUTPUT_VARIABLE llvm_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
execute_process(COMMAND "${EVERETT_LLVM_CONFIG}" --link-static --libfiles debuginfodwarf demangle
                COMMAND_ERROR_IS_FATAL ANY
                OUTPUT_VARIABLE llvm_archives OUTPUT_STRIP_TRAILING_WHITESPACE)
separate_arguments(llvm_archives)

everett_library(symbols LINKS everett_program)
target_include_directories(everett_symbols SYSTEM PRIVATE "${llvm_headers}")
# Skips a header that is not needed here, and includes one that clang rejects in C++20.
target_compile_definitions(everett_symbols PRIVATE LLVM_OBJECT_ELFOBJECTFILE_H)
target_link_libraries(everett_symbols PRIVATE
                      nlohmann_json::nlohmann_json wabt::wabt ${llvm_archives} ZLIB::ZLIB tinfo)
target_link_options(everett_symbols INTERFACE LINKER:--gc-sections)
