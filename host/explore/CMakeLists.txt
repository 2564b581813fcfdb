find_path(Z3_INCLUDE_DIR z3++.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

everett_library(explore LINKS everett_multiverse everett_symbols)
target_include_directories(everett_explore SYSTEM PRIVATE "${Z3_INCLUDE_DIR}")
target_link_libraries(everett_explore PRIVATE "${Z3_LIBRARY}")
