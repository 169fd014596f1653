/* Finding which of a config's colour spaces a picture is in. */
#ifndef OCIO_SOURCE_HPP
#define OCIO_SOURCE_HPP

#include <OpenColorIO/OpenColorIO.h>
#include <hexr/tonemap.h>
#include <string>

namespace ocio = OCIO_NAMESPACE;

struct source_space {
    std::string name;
    ocio::MatrixTransformRcPtr matrix; /* leads to it, if the picture is in another; else null */
    std::string warning;               /* may be empty */
};

source_space find_source(const ocio::ConstConfigRcPtr &config, const hexr_display_input &input);

#endif
