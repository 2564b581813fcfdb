if(NOT EVERETT_FUZZ)
  return()
endif()

# Each fuzzer replays its seeds, which include every input that once found a fault, and then runs
# briefly from a fixed seed. New inputs go to the build folder.
file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  get_filename_component(target "${source}" NAME_WE)
  string(REPLACE "_fuzzer" "" name "${target}")
  add_executable(${target} "${source}")
  target_link_libraries(${target} PRIVATE everett_test_support everett_cli)
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  add_dependencies(cpp_tests ${target})
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  add_test(NAME fuzz_${name} COMMAND ${target} -seed=1 -runs=2000 -max_total_time=3 ${name}
                                     "${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name}")
  set_tests_properties(fuzz_${name} PROPERTIES LABELS fuzz)
endforeach()
