add_executable(list_primitives list_primitives.cpp)
target_link_libraries(list_primitives PRIVATE everett_io)

add_test(NAME bindings COMMAND node --test "${CMAKE_CURRENT_SOURCE_DIR}/bindings.test.mjs")
set_tests_properties(bindings PROPERTIES LABELS e2e ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
