find_package(Boost 1.81 CONFIG REQUIRED)

set(EVERETT_PAGE_DIR "$ENV{EVERETT_PAGE_DIR}" CACHE PATH
    "An already built page to embed; if empty, the page is built with npm")
set(page_dir "${EVERETT_PAGE_DIR}")
if(NOT page_dir)
  set(page_dir "${PROJECT_BINARY_DIR}/page")
endif()
set(page_files "${page_dir}/index.html" "${page_dir}/page.js" "${page_dir}/page.css")

if(NOT EVERETT_PAGE_DIR)
  file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/web/*")
  add_custom_command(
    OUTPUT ${page_files}
    COMMAND "${PROJECT_SOURCE_DIR}/web/build" "${page_dir}"
    DEPENDS ${page_sources} "${PROJECT_SOURCE_DIR}/package-lock.json"
    COMMENT "Building the page"
    VERBATIM)
endif()

everett_library(server LINKS everett_dap)
target_link_libraries(everett_server PRIVATE Boost::headers)
target_compile_definitions(everett_server PRIVATE EVERETT_PAGE_DIR="${page_dir}")
set_source_files_properties(page_files.cpp PROPERTIES OBJECT_DEPENDS "${page_files}"
                                                      SKIP_UNITY_BUILD_INCLUSION ON)
