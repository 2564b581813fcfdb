find_package(GTest REQUIRED)

# Every test program, which is all that a sanitized build needs.
add_custom_target(cpp_tests)

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  get_filename_component(folder "${suite}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
