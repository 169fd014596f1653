/* The table of formats, and finding one by its name, an extension or a file's first bytes. */
#include "formats/table.h"

#include <stdio.h>

static const hx_format exr_format = {.about = {.name = "exr",
                                               .title = "OpenEXR",
                                               .extensions = HX_EXTENSIONS("exr", "sxr", "mxr"),
                                               .output = HEXR_OUTPUT_EVERYTHING},
                                     .signatures = {HX_AT(0, "\x76\x2f\x31\x01")},
                                     .convert = hexr_convert};

static const hx_format *const formats[] = {
    &exr_format,     &hx_radiance_format, &hx_pfm_format, &hx_png_format,  &hx_jpeg_format,
    &hx_tiff_format, &hx_tga_format,      &hx_bmp_format, &hx_ktx2_format, &hx_dds_format,
};

const hexr_format *hexr_format_known(size_t index)
{
    return index < HX_COUNT(formats) ? &formats[index]->about : NULL;
}

/* Not strcasecmp(), whose idea of case depends on the locale. */
static bool is_spelling_of(const char *text, const char *lower)
{
    for (; *lower != '\0'; text++, lower++) {
        if ((*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text) != *lower) {
            return false;
        }
    }
    return *text == '\0';
}

const hexr_format *hexr_format_of_path(const char *path)
{
    const char *dot = path != NULL ? strrchr(path, '.') : NULL;
    for (size_t i = 0; dot != NULL && i < HX_COUNT(formats); i++) {
        for (const char *const *each = formats[i]->about.extensions; *each != NULL; each++) {
            if (is_spelling_of(dot + 1, *each)) {
                return &formats[i]->about;
            }
        }
    }
    return NULL;
}

bool hexr_has_image_extension(const char *path)
{
    return hexr_format_of_path(path) != NULL;
}

static hexr_status refuse(const char *what, hexr_error *error)
{
    char titles[128] = "";
    for (size_t i = 0, used = 0; i < HX_COUNT(formats); i++, used = strlen(titles)) {
        const char *joint = i + 1 < HX_COUNT(formats) ? ", " : " and ";
        (void)snprintf(titles + used, sizeof titles - used, "%s%s", i > 0 ? joint : "",
                       formats[i]->about.title);
    }
    return HX_FAIL(error, HEXR_ERROR_FORMAT, "the file is %s; hexr reads %s", what, titles);
}

hexr_status hx_sniff(hx_cursor start, const hx_format **format, hexr_error *error)
{
    for (size_t i = 0; i < HX_COUNT(formats); i++) {
        *format = formats[i];
        for (size_t k = 0; k < HX_COUNT(formats[i]->signatures); k++) {
            if (hx_has_signature(start, &formats[i]->signatures[k])) {
                return HEXR_OK;
            }
        }
    }
    const char *foreign = hx_foreign_name(start);
    if (foreign != NULL) {
        return refuse(foreign, error);
    }
    for (size_t i = 0; i < HX_COUNT(formats); i++) {
        *format = formats[i];
        if (formats[i]->is_plausible != NULL && formats[i]->is_plausible(start)) {
            return HEXR_OK;
        }
    }
    return start.left == 0 ? HX_FAIL(error, HEXR_ERROR_FORMAT, "the file is empty")
                           : refuse("not in a known image format", error);
}

hexr_status hx_format_named(const char *name, const hx_format **format, hexr_error *error)
{
    for (size_t i = 0; name != NULL && i < HX_COUNT(formats); i++) {
        *format = formats[i];
        if (strcmp(name, formats[i]->about.name) == 0) {
            return HEXR_OK;
        }
    }
    return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "there is no format \"%s\"",
                   name != NULL ? name : "");
}

hexr_status hexr_convert_as(const char *format, hexr_reader *reader, hexr_sink sink,
                            const hexr_convert_options *options, hexr_report **report,
                            hexr_error *error)
{
    if (report != NULL) {
        *report = NULL;
    }
    const hx_format *found = NULL;
    HX_TRY(hx_format_named(format, &found, error));
    if (found->convert != NULL) {
        return found->convert(reader, sink, options, report, error);
    }
    if (found->export_layer == NULL) {
        return HX_FAIL(error, HEXR_ERROR_UNSUPPORTED, "hexr does not convert to %s",
                       found->about.title);
    }
    const hexr_convert_options given = options != NULL ? *options : (hexr_convert_options){0};
    const hexr_export_options choice = {
        .part = given.part, .layer = given.layer, .edit = given.edit};
    return found->export_layer(reader, sink, &choice, error);
}
