/* Loading for GdkPixbuf, from a whole file or piece by piece.
 *
 * Chunks may lie in any order, so pieces are gathered and decoded at the end. The
 * size is told as soon as the header has come, which is all that some callers want. */
#include "module.h"

#include <string.h>

/* The most bytes that are gathered. */
#define GATHER_LIMIT ((size_t)1 << 31)

typedef struct loading {
    GdkPixbufModuleSizeFunc on_size; /* each of the three may be NULL */
    GdkPixbufModulePreparedFunc on_prepared;
    GdkPixbufModuleUpdatedFunc on_updated;
    gpointer user;

    uint8_t *bytes;
    size_t size, capacity;
    size_t next_look; /* the size at which to look for the header again */
    bool sized;
    bool unwanted; /* the caller asked for no pixels */
    bool failed;
    hexr_tonemap_options options;
} loading;

static GdkPixbuf *render(viewer *view, GError **error)
{
    const hexr_raster *raster = &view->report->raster;
    GdkPixbuf *pixbuf = gdk_pixbuf_new(GDK_COLORSPACE_RGB, raster->channels == 4, 8,
                                       (int)raster->width, (int)raster->height);
    if (pixbuf == NULL) {
        exr_fail(error, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY, "out of memory");
        return NULL;
    }
    hexr_error failure;
    if (viewer_read(view, raster->height, gdk_pixbuf_get_pixels(pixbuf),
                    (size_t)gdk_pixbuf_get_rowstride(pixbuf), &failure) != HEXR_OK) {
        exr_fail_with(error, &failure);
        g_object_unref(pixbuf);
        return NULL;
    }
    return pixbuf;
}

static GdkPixbuf *decode(hexr_source source, const hexr_tonemap_options *options, GError **error)
{
    viewer view;
    hexr_error failure;
    GdkPixbuf *pixbuf = NULL;
    if (viewer_open(&view, source, false, options, &failure) == HEXR_OK) {
        pixbuf = render(&view, error);
    } else {
        exr_fail_with(error, &failure);
    }
    viewer_close(&view);
    return pixbuf;
}

static hexr_source gathered(const loading *load)
{
    return hexr_from_memory(load->bytes, load->size);
}

/* A smaller size is made in linear light, from mip levels if there are any. GdkPixbuf
 * enlarges by itself. */
static void agree_on_size(loading *load, const hexr_raster *raster)
{
    gint width = (gint)raster->width;
    gint height = (gint)raster->height;
    load->sized = true;
    if (load->on_size != NULL) {
        load->on_size(&width, &height, load->user);
    }
    load->unwanted = width <= 0 || height <= 0;
    if ((uint32_t)width < raster->width || (uint32_t)height < raster->height) {
        load->options.width = MIN((uint32_t)width, raster->width);
        load->options.height = MIN((uint32_t)height, raster->height);
    }
}

/* Until the input has ended, only a limit is a reason to give up: more may mend the rest. */
static gboolean look_for_header(loading *load, bool ended, GError **error)
{
    viewer view;
    hexr_error failure;
    const hexr_status status = viewer_open(&view, gathered(load), true, NULL, &failure);
    if (status == HEXR_OK) {
        agree_on_size(load, &view.report->raster);
    }
    viewer_close(&view);
    load->next_look = load->size * 2;
    return status == HEXR_OK || (!ended && status != HEXR_ERROR_LIMIT) ||
           exr_fail_with(error, &failure);
}

static gboolean gather(loading *load, const guchar *bytes, size_t size, GError **error)
{
    if (size > GATHER_LIMIT - load->size) {
        return exr_fail(error, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY, "the file is over 2 GiB");
    }
    if (size > load->capacity - load->size) {
        const size_t capacity = MAX(load->size + size, load->capacity + load->capacity / 2);
        uint8_t *grown = g_try_realloc(load->bytes, capacity);
        if (grown == NULL) {
            return exr_fail(error, GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY, "out of memory");
        }
        load->bytes = grown;
        load->capacity = capacity;
    }
    if (size > 0) {
        memcpy(load->bytes + load->size, bytes, size);
        load->size += size;
    }
    return TRUE;
}

gpointer exr_begin_load(GdkPixbufModuleSizeFunc on_size, GdkPixbufModulePreparedFunc on_prepared,
                        GdkPixbufModuleUpdatedFunc on_updated, gpointer user, GError **error)
{
    (void)error;
    loading *load = g_new(loading, 1);
    *load = (loading){
        .on_size = on_size, .on_prepared = on_prepared, .on_updated = on_updated, .user = user};
    return load;
}

gboolean exr_load_increment(gpointer state, const guchar *bytes, guint size, GError **error)
{
    loading *load = state;
    if (load->unwanted) {
        return TRUE;
    }
    load->failed =
        !gather(load, bytes, size, error) ||
        (!load->sized && load->size >= load->next_look && !look_for_header(load, false, error));
    return !load->failed;
}

static gboolean finish(loading *load, GError **error)
{
    if (load->failed) {
        return exr_fail(error, GDK_PIXBUF_ERROR_FAILED, "loading has already failed");
    }
    if (!load->sized && !look_for_header(load, true, error)) {
        return FALSE;
    }
    if (load->unwanted) {
        return TRUE;
    }
    GdkPixbuf *pixbuf = decode(gathered(load), &load->options, error);
    if (pixbuf == NULL) {
        return FALSE;
    }
    if (load->on_prepared != NULL) {
        load->on_prepared(pixbuf, NULL, load->user);
    }
    if (load->on_updated != NULL) {
        load->on_updated(pixbuf, 0, 0, gdk_pixbuf_get_width(pixbuf), gdk_pixbuf_get_height(pixbuf),
                         load->user);
    }
    g_object_unref(pixbuf);
    return TRUE;
}

gboolean exr_stop_load(gpointer state, GError **error)
{
    loading *load = state;
    const gboolean done = finish(load, error);
    g_free(load->bytes);
    g_free(load);
    return done;
}

static bool read_stream(void *stream, uint64_t offset, void *bytes, size_t size)
{
    return fseeko(stream, (off_t)offset, SEEK_SET) == 0 && fread(bytes, 1, size, stream) == size;
}

/* GdkPixbuf has looked at the first bytes and gone back, so the stream can seek. */
GdkPixbuf *exr_load(FILE *stream, GError **error)
{
    const off_t size = fseeko(stream, 0, SEEK_END) == 0 ? ftello(stream) : -1;
    if (size < 0) {
        exr_fail(error, GDK_PIXBUF_ERROR_FAILED, "the file cannot seek");
        return NULL;
    }
    return decode(hexr_from_callback(read_stream, stream, (uint64_t)size), NULL, error);
}
