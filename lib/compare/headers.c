/* How two parts differ in their windows, layout and attributes. */
#include "compare/comparison.h"
#include "exr/header/header.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct phrase {
    char text[96];
} phrase;

static phrase describe_box(const hexr_box *box)
{
    phrase out;
    (void)snprintf(out.text, sizeof out.text,
                   "%" PRIu32 " x %" PRIu32 " at (%" PRId32 ", %" PRId32 ")", box->width,
                   box->height, box->x, box->y);
    return out;
}

static phrase word(const char *text)
{
    phrase out;
    (void)snprintf(out.text, sizeof out.text, "%s", text);
    return out;
}

static phrase describe_data_window(const hexr_layout *layout)
{
    return describe_box(&layout->data_window);
}

static phrase describe_display_window(const hexr_layout *layout)
{
    return describe_box(&layout->display_window);
}

static phrase describe_levels(const hexr_layout *layout)
{
    static const char *const names[][2] = {
        {"one", "one"}, {"a mipmap", "a mipmap rounded up"}, {"a ripmap", "a ripmap rounded up"}};
    return word(names[layout->tiling.levels][layout->tiling.round_up]);
}

static phrase describe_depth(const hexr_layout *layout)
{
    return word(layout->deep ? "deep" : "flat");
}

static phrase describe_compression(const hexr_layout *layout)
{
    const hexr_compression_info *info = hexr_compression_describe(layout->compression);
    return word(info != NULL ? info->name : "unknown");
}

static phrase describe_tiles(const hexr_layout *layout)
{
    phrase out = word("none");
    if (hx_is_tiled(layout)) {
        (void)snprintf(out.text, sizeof out.text, "%" PRIu32 " x %" PRIu32, layout->tiling.width,
                       layout->tiling.height);
    }
    return out;
}

static phrase describe_line_order(const hexr_layout *layout)
{
    static const char *const names[] = {"increasing", "decreasing", "random"};
    return word(names[layout->line_order]);
}

/* Storage is beside the point between different formats, which are not told of it. */
static const struct {
    const char *kind, *subject;
    bool storage;
    phrase (*describe)(const hexr_layout *layout);
} aspects[] = {
    {"data-window", "data window", false, describe_data_window},
    {"display-window", "display window", false, describe_display_window},
    {"levels", "levels", false, describe_levels},
    {"deep", "pixels", false, describe_depth},
    {"compression", "compression", true, describe_compression},
    {"tiles", "tiles", true, describe_tiles},
    {"line-order", "line order", true, describe_line_order},
};

static bool same_size(const hexr_box *a, const hexr_box *b)
{
    return a->width == b->width && a->height == b->height;
}

/* Other formats have no windows: their corner meets that of the data window if
 * the sizes agree, and else that of the display window. Returns whether the
 * images then cover the same frame. */
static bool align(const hx_comparison *self, hx_pair *pair)
{
    const hexr_layout *a = hexr_header_layout(pair->headers[0]);
    const hexr_layout *b = hexr_header_layout(pair->headers[1]);
    if (!self->same_format && same_size(&a->data_window, &b->data_window)) {
        pair->boxes[0] = a->data_window;
        pair->boxes[1] = b->data_window;
        return true;
    }
    const int64_t right =
        self->same_format ? 0 : (int64_t)a->display_window.x - b->display_window.x;
    const int64_t down = self->same_format ? 0 : (int64_t)a->display_window.y - b->display_window.y;
    const hexr_box *own = &a->data_window;
    const hexr_box *other = &b->data_window;
    const int64_t left = HX_MAX(own->x, other->x + right);
    const int64_t top = HX_MAX(own->y, other->y + down);
    const int64_t width =
        HX_MIN((int64_t)own->x + own->width, other->x + right + other->width) - left;
    const int64_t height =
        HX_MIN((int64_t)own->y + own->height, other->y + down + other->height) - top;
    if (width > 0 && height > 0) {
        pair->boxes[0] = (hexr_box){(int32_t)left, (int32_t)top, (uint32_t)width, (uint32_t)height};
        pair->boxes[1] = (hexr_box){(int32_t)(left - right), (int32_t)(top - down), (uint32_t)width,
                                    (uint32_t)height};
    }
    return false;
}

static bool same_value(const hx_attribute *a, const hx_attribute *b)
{
    return strcmp(a->type_name, b->type_name) == 0 && a->size == b->size &&
           (a->size == 0 || memcmp(a->bytes, b->bytes, a->size) == 0);
}

static hexr_status compare_attributes(hx_comparison *self, const hx_pair *pair, hexr_error *error)
{
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < hexr_header_attribute_count(pair->headers[side]); i++) {
            const hx_attribute *own = hx_header_attributes(pair->headers[side])[i];
            const hx_attribute *other = hx_header_find(pair->headers[1 - side], own->view.name);
            if (other == NULL) {
                HX_TRY(hx_note(self, pair, "attribute", false, error,
                               "attribute %s is only in the %s image", own->view.name,
                               hx_side_name(side)));
            } else if (side == 0 && !same_value(own, other)) {
                HX_TRY(hx_note(self, pair, "attribute", false, error, "attribute %s differs",
                               own->view.name));
            }
        }
    }
    return HEXR_OK;
}

hexr_status hx_compare_headers(hx_comparison *self, hx_pair *pair, hexr_error *error)
{
    const hexr_layout *a = hexr_header_layout(pair->headers[0]);
    const hexr_layout *b = hexr_header_layout(pair->headers[1]);
    const bool implied = align(self, pair);
    pair->deep = a->deep && b->deep;
    for (size_t i = 0; i < HX_COUNT(aspects); i++) {
        const phrase first = aspects[i].describe(a);
        const phrase second = aspects[i].describe(b);
        if (strcmp(first.text, second.text) != 0 && (self->same_format || !aspects[i].storage)) {
            HX_TRY(hx_note(self, pair, aspects[i].kind, !aspects[i].storage && !implied, error,
                           "%s: %s against %s", aspects[i].subject, first.text, second.text));
        }
    }
    return self->same_format ? compare_attributes(self, pair, error) : HEXR_OK;
}
