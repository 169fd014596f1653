# hexr_add_images(<target> SOURCES <image>...
#                 [DESTINATION <folder>] [FORMAT <extension>] [OPTIONS <option>...] [OUTPUTS <variable>])
#
# Adds a target, part of the default build, that runs `hexr convert` on each image. An image is
# converted again when it, the options or the command has changed.
#
# SOURCES      Relative to the current source folder. Outputs keep their path below it, and take
#              the format's extension; an image from elsewhere keeps only its name.
# DESTINATION  Relative to the current build folder, which is the default.
# FORMAT       Such as ktx2 or dds; exr is the default.
# OPTIONS      For `hexr convert`, such as --mipmap. With --split an image's output is a folder,
#              which has a file for each layer.
# OUTPUTS      Receives the list of outputs, for install() or another rule.
#
# The command is hexr::cli or, as when cross-compiling, the program in HEXR_EXECUTABLE.
function(hexr_add_images target)
    cmake_parse_arguments(PARSE_ARGV 1 images "" "DESTINATION;FORMAT;OUTPUTS" "SOURCES;OPTIONS")
    if(images_UNPARSED_ARGUMENTS OR NOT images_SOURCES)
        message(FATAL_ERROR "hexr_add_images(${target}) takes SOURCES, and may take "
                            "DESTINATION, FORMAT, OPTIONS and OUTPUTS")
    endif()
    if(NOT images_FORMAT)
        set(images_FORMAT exr)
    endif()
    if(HEXR_EXECUTABLE)
        set(command "${HEXR_EXECUTABLE}")
    elseif(TARGET hexr::cli)
        set(command hexr::cli)
    else()
        message(FATAL_ERROR "hexr_add_images needs the hexr command, which needs stb_image.h; "
                            "or set HEXR_EXECUTABLE")
    endif()
    get_filename_component(destination "./${images_DESTINATION}" ABSOLUTE
                           BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
    if(IS_ABSOLUTE "${images_DESTINATION}")
        set(destination "${images_DESTINATION}")
    endif()

    # Not every build tool notices a changed command line, but all notice a changed file.
    set(options_file "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.options")
    file(GENERATE OUTPUT "${options_file}" CONTENT "${images_OPTIONS}\n")

    set(outputs "")
    set(results "")
    set(folders "")
    foreach(source IN LISTS images_SOURCES)
        get_filename_component(source "${source}" ABSOLUTE)
        file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${source}")
        string(FIND "${source}" "${CMAKE_CURRENT_BINARY_DIR}/" in_build_folder)
        if(name MATCHES "^\\.\\./" OR in_build_folder EQUAL 0)
            get_filename_component(name "${source}" NAME)
        endif()
        string(REGEX REPLACE "\\.[^./]*$" "" name "${name}")
        set(output "${destination}/${name}.${images_FORMAT}")
        if(output IN_LIST outputs OR output STREQUAL source)
            message(FATAL_ERROR "hexr_add_images(${target}): ${source} would overwrite ${output}")
        endif()
        get_filename_component(folder "${output}" DIRECTORY)
        set(made "${output}")
        set(pattern "${output}")
        set(stamping "")
        # Only the image knows its layers, so a stamp stands for their files.
        if("--split" IN_LIST images_OPTIONS)
            set(made "${output}.stamp")
            set(pattern "${destination}/${name}/{layer}.${images_FORMAT}")
            set(stamping COMMAND "${CMAKE_COMMAND}" -E touch "${made}")
            list(APPEND folders "${destination}/${name}")
        endif()
        add_custom_command(OUTPUT "${made}"
            COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
            COMMAND ${command} convert "${source}" -o "${pattern}" --format ${images_FORMAT}
                    --quiet ${images_OPTIONS}
            ${stamping}
            DEPENDS "${source}" "${options_file}" ${command}
            COMMENT "Packing ${name}.${images_FORMAT}" VERBATIM)
        list(APPEND outputs "${output}")
        list(APPEND results "${made}")
    endforeach()
    add_custom_target(${target} ALL DEPENDS ${results})
    if(folders)
        set(outputs "${folders}")
    endif()
    if(images_OUTPUTS)
        set(${images_OUTPUTS} "${outputs}" PARENT_SCOPE)
    endif()
endfunction()
