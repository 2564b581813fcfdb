find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)

everett_library(recording LINKS everett_multiverse)
target_link_libraries(everett_recording PRIVATE SQLite::SQLite3 ZLIB::ZLIB)
