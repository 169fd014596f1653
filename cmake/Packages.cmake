# CPack makes a tarball and Debian packages, or a zip for Windows. Each plugin is a package of its
# own, so that a render node needs no desktop libraries.

set(CPACK_GENERATOR TGZ)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
find_program(FILE_COMMAND file)
if(WIN32)
    set(CPACK_GENERATOR ZIP)
elseif(DPKG_SHLIBDEPS AND FILE_COMMAND AND NOT APPLE)
    list(APPEND CPACK_GENERATOR DEB)
    # Left to itself, CPack stages a lone component differently, as in a build without plugins.
    get_cmake_property(CPACK_COMPONENTS_ALL COMPONENTS)
endif()
set(CPACK_PACKAGE_CONTACT "The hexr maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Packs float images into half-float OpenEXR files, reads them back and previews them.")
set(CPACK_PACKAGE_FILE_NAME hexr-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageKind.cmake)

set(CPACK_ARCHIVE_COMPONENT_INSTALL ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_HEXR_PACKAGE_NAME hexr)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
get_property(optional_packages GLOBAL PROPERTY HEXR_DEBIAN_PACKAGES)
string(JOIN ", " CPACK_DEBIAN_HEXR_PACKAGE_SUGGESTS zlib1g-dev libpng-dev ${optional_packages})
# These are loaded on demand, so dpkg-shlibdeps does not see them.
set(CPACK_DEBIAN_HEXR_PACKAGE_RECOMMENDS "libtiff6, libjpeg62-turbo | libjpeg-turbo8")
set(CPACK_DEBIAN_GDK-PIXBUF_DESCRIPTION "OpenEXR files in GTK viewers and file managers.")
set(CPACK_DEBIAN_GDK-PIXBUF_PACKAGE_DEPENDS "libgdk-pixbuf2.0-bin")
set(CPACK_DEBIAN_OCIO_DESCRIPTION "OpenColorIO views for hexr tonemap.")
set(CPACK_DEBIAN_OCIO_PACKAGE_DEPENDS "hexr (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_IMLIB2_DESCRIPTION "OpenEXR files in feh, nsxiv and other Imlib2 programs.")

include(CPack)
