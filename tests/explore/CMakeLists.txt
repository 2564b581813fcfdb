everett_test(explore LINKS everett_test_support)
target_sources(explore_tests PRIVATE brute_force.cpp)

add_test(NAME explore_thermostat COMMAND node --test "${CMAKE_CURRENT_SOURCE_DIR}/thermostat.test.mjs")
set_tests_properties(explore_thermostat PROPERTIES LABELS e2e TIMEOUT 300
                     ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
