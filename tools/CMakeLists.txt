# The hexr command, its manual page and its shell completions.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(hexr_cli ${sources})
hexr_strict_warnings(hexr_cli)
target_include_directories(hexr_cli PRIVATE .)

# The static libraries make for a faster start, which a farm pays for once per frame.
find_package(Threads REQUIRED)
target_link_libraries(hexr_cli PRIVATE hexr_formats_static hexr_static Threads::Threads
                      ${hexr_math_library} $<$<BOOL:${WIN32}>:shell32>)
set_target_properties(hexr_cli PROPERTIES
    OUTPUT_NAME hexr EXPORT_NAME cli RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_executable(hexr::cli ALIAS hexr_cli)

if(NOT HEXR_INSTALL OR NOT HEXR_BUILD_TOOLS)
    return()
endif()
install(TARGETS hexr_cli EXPORT hexr-shared RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES hexr.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion/hexr.bash RENAME hexr
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES completion/hexr.zsh RENAME _hexr
        DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
