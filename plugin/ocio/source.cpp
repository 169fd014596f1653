/* From what a file says of its colours to a colour space of the config. */
#include "source.hpp"

#include <cmath>
#include <vector>

namespace
{

/* A linear colour space that both the config and hexr know. */
struct known_space {
    std::string name;
    hexr_color_space space;
};

const char *const aces_role = "aces_interchange";

/* Ways of adapting white differ by less than this, and sets of primaries by more. */
const float agreement = 0.03F;

hexr_color_space aces_space()
{
    hexr_color_space space = {};
    (void)hexr_color_space_find("lin_ap0_scene", &space, nullptr);
    return space;
}

/* A name such as "linear" means different things in different configs. Where a config defines
 * its spaces against ACES, that shows whether it means the same as hexr. */
bool is_confirmed(const ocio::ConstConfigRcPtr &config, const known_space &candidate)
{
    if (!config->hasRole(aces_role)) {
        return true;
    }
    const hexr_color_space aces = aces_space();
    float matrix[9];
    (void)hexr_color_matrix(&candidate.space.chromaticities, &aces.chromaticities, matrix, nullptr);
    float color[3] = {0.5F, 0, 0};
    config->getProcessor(candidate.name.c_str(), aces_role)
        ->getDefaultCPUProcessor()
        ->applyRGB(color);
    for (size_t i = 0; i < 3; i++) {
        if (!(std::fabs(2 * color[i] - matrix[3 * i]) < agreement)) {
            return false;
        }
    }
    return true;
}

bool is_linear_scene(const char *name, hexr_color_space *space)
{
    return hexr_color_space_find(name, space, nullptr) == HEXR_OK && !space->data &&
           space->transfer == HEXR_TRANSFER_LINEAR && space->state == HEXR_SCENE_REFERRED;
}

std::vector<known_space> list_known(const ocio::ConstConfigRcPtr &config)
{
    std::vector<known_space> known;
    const auto kind = ocio::SEARCH_REFERENCE_SPACE_SCENE;
    for (int i = 0; i < config->getNumColorSpaces(kind, ocio::COLORSPACE_ALL); i++) {
        known_space each = {config->getColorSpaceNameByIndex(kind, ocio::COLORSPACE_ALL, i), {}};
        const ocio::ConstColorSpaceRcPtr entry = config->getColorSpace(each.name.c_str());
        bool found = is_linear_scene(each.name.c_str(), &each.space);
        for (size_t k = 0; !found && k < entry->getNumAliases(); k++) {
            found = is_linear_scene(entry->getAlias(k), &each.space);
        }
        if (found && !entry->isData()) {
            known.push_back(each);
        }
    }
    return known;
}

ocio::MatrixTransformRcPtr matrix_between(const hexr_color_space &from, const hexr_color_space &to)
{
    float small[9];
    hexr_error error;
    if (hexr_color_matrix(&from.chromaticities, &to.chromaticities, small, &error) != HEXR_OK) {
        throw ocio::Exception(error.message);
    }
    double large[16] = {};
    large[15] = 1;
    for (size_t i = 0; i < 9; i++) {
        large[i / 3 * 4 + i % 3] = small[i];
    }
    ocio::MatrixTransformRcPtr matrix = ocio::MatrixTransform::Create();
    matrix->setMatrix(large);
    return matrix;
}

source_space find_by_primaries(const ocio::ConstConfigRcPtr &config, const hexr_color_space &stored)
{
    hexr_color_space linear = {};
    linear.chromaticities = stored.chromaticities;
    const char *id = hexr_color_space_id(&linear);
    const std::vector<known_space> known = list_known(config);
    for (const known_space &each : known) {
        if (id != nullptr && hexr_color_space_id(&each.space) == id && is_confirmed(config, each)) {
            return {each.name, nullptr, ""};
        }
    }
    if (config->hasRole(aces_role)) {
        return {aces_role, matrix_between(linear, aces_space()), ""};
    }
    if (!known.empty()) {
        return {known[0].name, matrix_between(linear, known[0].space), ""};
    }
    return {ocio::ROLE_SCENE_LINEAR, nullptr,
            std::string("the OpenColorIO config has no name that hexr knows for ") +
                (id != nullptr ? id : "these chromaticities") +
                ", so its scene_linear role was used"};
}

} // namespace

source_space find_source(const ocio::ConstConfigRcPtr &config, const hexr_display_input &input)
{
    if (input.stated) {
        return find_by_primaries(config, input.space);
    }
    const ocio::ConstColorSpaceRcPtr named =
        input.unknown_name != nullptr ? config->getColorSpace(input.unknown_name) : nullptr;
    if (named != nullptr) {
        return {input.unknown_name, nullptr,
                "the OpenColorIO config has that name, so the view does use it"};
    }
    return {ocio::ROLE_SCENE_LINEAR, nullptr, ""};
}
