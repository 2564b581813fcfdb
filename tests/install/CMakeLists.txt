add_test(NAME install COMMAND node --test "${CMAKE_CURRENT_SOURCE_DIR}/install.test.mjs")
set_tests_properties(install PROPERTIES LABELS e2e ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
