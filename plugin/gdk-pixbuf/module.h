/* The functions of the GdkPixbuf module, as its vtable wants them. */
#ifndef MODULE_H
#define MODULE_H

#include "common/viewer.h"

#define GDK_PIXBUF_ENABLE_BACKEND
#include <gdk-pixbuf/gdk-pixbuf.h>

/* Both return FALSE, for the caller to return. */
gboolean exr_fail(GError **error, GdkPixbufError code, const char *message);
gboolean exr_fail_with(GError **error, const hexr_error *failure);

GdkPixbuf *exr_load(FILE *stream, GError **error);
gpointer exr_begin_load(GdkPixbufModuleSizeFunc on_size, GdkPixbufModulePreparedFunc on_prepared,
                        GdkPixbufModuleUpdatedFunc on_updated, gpointer user, GError **error);
gboolean exr_load_increment(gpointer state, const guchar *bytes, guint size, GError **error);
gboolean exr_stop_load(gpointer state, GError **error);

/* The two names that GdkPixbuf looks up. */
__attribute__((visibility("default"))) void fill_vtable(GdkPixbufModule *module);
__attribute__((visibility("default"))) void fill_info(GdkPixbufFormat *info);

#endif
