# The flags that every target shares, and the functions that declare a folder's target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Twin and device must agree to the bit, so no fused multiply-add.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
option(EVERETT_WERROR "Treat warnings as errors" OFF)
if(EVERETT_WERROR)
  add_compile_options(-Werror)
endif()
if(EVERETT_SANITIZE)
  add_compile_options(-fsanitize=${EVERETT_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${EVERETT_SANITIZE})
endif()

# Enough for a fuzzer to find its way, and cheap enough for the tests that share its build.
if(EVERETT_FUZZ)
  add_compile_options(-fsanitize-coverage=inline-8bit-counters,pc-table)
endif()

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

# everett_library(NAME [FREESTANDING] [LINKS target...]): this folder's sources as everett_NAME.
function(everett_library name)
  cmake_parse_arguments(ARG "FREESTANDING" "" "LINKS" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(everett_${name} STATIC ${sources})
  target_include_directories(everett_${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(everett_${name} PUBLIC ${ARG_LINKS})
  if(ARG_FREESTANDING)
    target_compile_options(everett_${name} PRIVATE -fno-exceptions)
  endif()
endfunction()

# everett_test(NAME [LINKS target...]): this folder's *_test.cpp files as the program NAME_tests.
function(everett_test name)
  cmake_parse_arguments(ARG "" "" "LINKS" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE GTest::gmock_main ${ARG_LINKS})
  add_dependencies(cpp_tests ${name}_tests)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1
           WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES LABELS cpp
                       ENVIRONMENT "EVERETT_BUILD=${PROJECT_BINARY_DIR}")
endfunction()
