everett_test(dap LINKS everett_server)

add_test(NAME dap_e2e COMMAND node --test adapter.test.mjs multiverse.test.mjs
         WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(dap_e2e PROPERTIES LABELS e2e TIMEOUT 300
                     ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
