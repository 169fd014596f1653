/* What the tags of a header say of its colours, beyond what hexr/color.h offers. */
#ifndef HX_COLOR_SPACE_H
#define HX_COLOR_SPACE_H

#include "hexr/color.h"

/* color_names.c: what a tag's text stands for. */
typedef enum hx_naming {
    HX_NAMES_NOTHING, /* such as "unknown", or the role "scene_linear" of a config that is not here
                       */
    HX_NAMES_DATA,
    HX_NAMES_COLOR /* a space that hexr_color_space_find() may or may not know */
} hx_naming;

/* `text` may be NULL. */
hx_naming hx_naming_of(const char *text);

extern const hexr_chromaticities hx_ap0;

/* color_tags.c: whether a part's tags, or those it inherits, say that it holds no colours. */
bool hx_is_tagged_data(const hexr_header *header);

/* The first part of the file that a reader's header is from; any other header itself. */
const hexr_header *hx_first_part(const hexr_header *header);

/* Whether a tag decided hexr_reader_color_space(). If none did, *unknown_name gets the name that
 * one has for a space which hexr does not know, or NULL. */
bool hx_color_space_is_stated(const hexr_reader *reader, uint32_t part, const char **unknown_name);

/* What red, green and blue each added to Y when a part's luminance and chroma were made. They
 * follow from the file's chromaticities alone, whatever space its colours are taken to be in. */
void hx_chroma_weights(const hexr_reader *reader, uint32_t part, float weights[3]);

/* Gives a part that becomes the first of a file the colour tags that it had from the old first. */
hexr_status hx_inherit_color_tags(const hexr_header *first, hexr_header *header, hexr_error *error);

/* Where a header claims to be an ACES container and is none, an ID takes the place of the claim. */
hexr_status hx_mend_aces_container(hexr_header *header, uint32_t part_count, hexr_error *error);

#endif
