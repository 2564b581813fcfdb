everett_library(test_support LINKS everett_debugger GTest::gmock)
set_source_files_properties(guests.cpp PROPERTIES COMPILE_DEFINITIONS
  "EVERETT_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";EVERETT_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
