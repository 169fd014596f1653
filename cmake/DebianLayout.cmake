# Moves staged files to where Debian has them.

set(share ${CPACK_TEMPORARY_DIRECTORY}/hexr/usr/share)
file(RENAME ${share}/doc/hexr/LICENSE ${share}/doc/hexr/copyright)
if(EXISTS ${share}/zsh/site-functions)
    file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
endif()
