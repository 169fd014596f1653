/* The GdkPixbuf module: how it introduces itself, reports errors and saves. */
#include "module.h"

gboolean exr_fail(GError **error, GdkPixbufError code, const char *message)
{
    g_set_error(error, GDK_PIXBUF_ERROR, (gint)code, "OpenEXR: %s", message);
    return FALSE;
}

gboolean exr_fail_with(GError **error, const hexr_error *failure)
{
    switch (failure->status) {
    case HEXR_ERROR_MEMORY:
    case HEXR_ERROR_LIMIT:
        return exr_fail(error, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY, failure->message);
    case HEXR_ERROR_FORMAT:
    case HEXR_ERROR_CORRUPT:
    case HEXR_ERROR_INCOMPLETE:
        return exr_fail(error, GDK_PIXBUF_ERROR_CORRUPT_IMAGE, failure->message);
    case HEXR_ERROR_UNSUPPORTED:
        return exr_fail(error, GDK_PIXBUF_ERROR_UNKNOWN_TYPE, failure->message);
    default:
        return exr_fail(error, GDK_PIXBUF_ERROR_FAILED, failure->message);
    }
}

static gboolean is_save_option_supported(const gchar *key)
{
    return g_strcmp0(key, "compression") == 0;
}

/* HEXR_COMPRESSION_DEFAULT if hexr writes none of that name. */
static hexr_compression find_compression(const char *name)
{
    const hexr_compression_info *info = NULL;
    for (hexr_compression code = HEXR_COMPRESSION_NONE;
         (info = hexr_compression_describe(code)) != NULL; code++) {
        if (info->supported && g_strcmp0(info->name, name) == 0) {
            return code;
        }
    }
    return HEXR_COMPRESSION_DEFAULT;
}

static gboolean save_to_sink(hexr_sink sink, GdkPixbuf *pixbuf, gchar **keys, gchar **values,
                             GError **error)
{
    hexr_compression compression = HEXR_COMPRESSION_ZIP;
    for (size_t i = 0; keys != NULL && keys[i] != NULL; i++) {
        compression = is_save_option_supported(keys[i]) ? find_compression(values[i]) : compression;
    }
    if (compression == HEXR_COMPRESSION_DEFAULT) {
        return exr_fail(error, GDK_PIXBUF_ERROR_BAD_OPTION,
                        "the compression must be a name such as zip, piz or dwaa");
    }
    const viewer_pixels pixels = {.bytes = gdk_pixbuf_read_pixels(pixbuf),
                                  .width = (uint32_t)gdk_pixbuf_get_width(pixbuf),
                                  .height = (uint32_t)gdk_pixbuf_get_height(pixbuf),
                                  .pixel_size = (size_t)gdk_pixbuf_get_n_channels(pixbuf),
                                  .row_stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf),
                                  .has_alpha = gdk_pixbuf_get_has_alpha(pixbuf)};
    hexr_error failure;
    if (viewer_save(sink, &pixels, compression, &failure) == HEXR_OK) {
        return TRUE;
    }
    /* The caller's own callback may have said why already. */
    return error != NULL && *error != NULL ? FALSE : exr_fail_with(error, &failure);
}

static gboolean save(FILE *stream, GdkPixbuf *pixbuf, gchar **keys, gchar **values, GError **error)
{
    return save_to_sink(viewer_to_stream(stream), pixbuf, keys, values, error);
}

typedef struct callback {
    GdkPixbufSaveFunc write;
    gpointer user;
    GError **error;
} callback;

static bool write_through(void *user, uint64_t offset, const void *bytes, size_t size)
{
    const callback *target = user;
    (void)offset;
    return target->write(bytes, size, target->error, target->user);
}

static gboolean save_to_callback(GdkPixbufSaveFunc write, gpointer user, GdkPixbuf *pixbuf,
                                 gchar **keys, gchar **values, GError **error)
{
    callback target = {write, user, error};
    return save_to_sink(hexr_to_callback(write_through, &target, false), pixbuf, keys, values,
                        error);
}

void fill_vtable(GdkPixbufModule *module)
{
    module->load = exr_load;
    module->begin_load = exr_begin_load;
    module->load_increment = exr_load_increment;
    module->stop_load = exr_stop_load;
    module->save = save;
    module->save_to_callback = save_to_callback;
    module->is_save_option_supported = is_save_option_supported;
}

void fill_info(GdkPixbufFormat *info)
{
    /* GdkPixbufFormat has no const members, though nothing writes to them. */
    static char name[] = "exr";
    static char magic[] = "\x76\x2f\x31\x01";
    static char description[] = "OpenEXR";
    static char mime_type[] = "image/x-exr";
    static char license[] = "MIT";
    static GdkPixbufModulePattern signature[] = {{magic, NULL, 100}, {NULL, NULL, 0}};
    static char *mime_types[] = {mime_type, NULL};
    static char *extensions[] = {name, NULL};

    info->name = name;
    info->signature = signature;
    info->description = description;
    info->mime_types = mime_types;
    info->extensions = extensions;
    info->flags = GDK_PIXBUF_FORMAT_WRITABLE | GDK_PIXBUF_FORMAT_THREADSAFE;
    info->license = license;
}
