add_test(NAME examples COMMAND node --test "${CMAKE_CURRENT_SOURCE_DIR}/examples.test.mjs")
set_tests_properties(examples PROPERTIES LABELS e2e ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
