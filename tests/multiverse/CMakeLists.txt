find_package(rapidcheck REQUIRED)
everett_test(multiverse LINKS everett_test_support rapidcheck)

add_executable(soak EXCLUDE_FROM_ALL soak.cpp)
target_link_libraries(soak PRIVATE everett_test_support)
