everett_test(recording LINKS everett_test_support)
# So that a test can see the file between any two writes, and fill the disk at any of them.
target_link_options(recording_tests PRIVATE LINKER:--wrap=pwrite)

foreach(name IN ITEMS recordings kept)
  add_test(NAME recording_${name} COMMAND node --test "${CMAKE_CURRENT_SOURCE_DIR}/${name}.test.mjs")
  set_tests_properties(recording_${name} PROPERTIES LABELS e2e TIMEOUT 300
                       ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
set_tests_properties(recording_recordings PROPERTIES FIXTURES_REQUIRED firmware)
