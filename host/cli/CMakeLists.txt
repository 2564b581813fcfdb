find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET GLOBAL libedit)

everett_library(cli LINKS everett_debugger everett_dap everett_server nlohmann_json::nlohmann_json)
target_link_libraries(everett_cli PRIVATE CLI11::CLI11 PkgConfig::libedit)
target_compile_definitions(everett_cli PRIVATE EVERETT_VERSION="${PROJECT_VERSION}")

add_executable(everett main.cpp)
target_link_libraries(everett PRIVATE everett_cli)
set_target_properties(everett PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
