/* Laying out a contact sheet, and drawing it a block of shelves at a time. */
#include "preview/contact_sheet.h"

#include "layers/layer_choice.h"
#include "preview/font.h"
#include "preview/preview.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    GAP = 4,
    NARROWEST_CELL = 160, /* leaves room for the label of a tiny picture */
    LARGEST_CELL = 480,
    LARGEST_SHEET = 8192,
    PAPER = 0x20,
    INK = 0xe0
};

struct hx_contact_sheet {
    hexr_reader *reader;
    const hexr_context *context;
    hexr_tonemap_options options; /* of each cell */
    hexr_tonemap_report *report;
    hx_layer_list layers;
    hexr_color_space space;
    uint32_t space_part; /* the part that `space` was found for */

    uint32_t columns, cell_width, cell_height;
    uint32_t text_scale;   /* 0 where the cells are too small for labels */
    uint32_t shelf_height; /* a gap, the cells and their labels */
    size_t pixel_size;
    uint32_t block_shelves;

    /* The block being drawn, and the cells in it that are drawn together. */
    uint8_t *block;
    ptrdiff_t row_stride;
    size_t batch_size;
    hx_shown_layer batch[HX_MOST_SHOWN];
    hx_preview preview;
};

static uint32_t label_height(uint32_t text_scale)
{
    return (HX_GLYPH_HEIGHT + 3) * text_scale;
}

static hexr_status open_picture(hx_contact_sheet *self, size_t index, hexr_picture **picture,
                                hexr_error *error)
{
    const hexr_layer *layer = &self->layers.items[index];
    if (self->space_part != layer->part) {
        self->space = hexr_reader_color_space(self->reader, layer->part);
        self->space_part = layer->part;
    }
    return hx_picture_open_layer(self->reader, layer, &self->space, picture, error);
}

static uint32_t text_scale_for(uint64_t cell_width)
{
    return cell_width >= 300 ? 2 : cell_width >= 8 * HX_GLYPH_ADVANCE ? 1 : 0;
}

/* Cells take the shape of the first picture, and the grid is about as wide as it is high. */
static hexr_status lay_out(hx_contact_sheet *self, const hexr_picture_info *first,
                           hexr_error *error)
{
    const uint64_t count = self->layers.count;
    const uint64_t columns = (uint64_t)ceil(sqrt((double)count));
    const uint64_t shelves = hx_ceil_div(count, columns);
    const uint32_t size = self->options.size;
    const double side = size != 0 ? size : HX_MAX(LARGEST_SHEET, 16 * (double)columns);
    const double largest = size != 0 ? size : LARGEST_CELL;
    const double room_x = fmin(floor((side - GAP) / (double)columns) - GAP, largest);
    double room_y = floor(side / (double)shelves) - GAP;
    double width = 0;
    double height = 0;
    (void)hx_preview_window(first, &self->options, &width, &height);
    if (room_x < 1 || room_y < 1) {
        return HX_FAIL(error, HEXR_ERROR_ARGUMENT, "%llu layers do not fit in a size of %lu",
                       (unsigned long long)count, (unsigned long)size);
    }
    self->text_scale = text_scale_for((uint64_t)fmin(room_x, fmax(width, NARROWEST_CELL)));
    room_y = fmin(room_y - label_height(self->text_scale), largest);
    uint64_t cell[2];
    hx_fit_size(width, height, room_x, room_y, cell);

    self->columns = (uint32_t)columns;
    self->cell_width = (uint32_t)fmax((double)cell[0], fmin(room_x, NARROWEST_CELL));
    self->cell_height = (uint32_t)cell[1];
    self->shelf_height = GAP + self->cell_height + label_height(self->text_scale);
    const uint64_t sheet_width = GAP + columns * (self->cell_width + GAP);
    const uint64_t sheet_height = shelves * self->shelf_height;
    HX_TRY(hx_check_enlargement(self->context, first->data_window.width * columns,
                                first->data_window.height * shelves, sheet_width, sheet_height,
                                error));
    self->report->raster = (hexr_raster){.width = (uint32_t)sheet_width,
                                         .height = (uint32_t)sheet_height,
                                         .channels = self->options.channels,
                                         .depth = self->options.depth};
    self->block_shelves = (uint32_t)HX_MIN(HX_MAX(HX_MOST_SHOWN / columns, 1), shelves);
    self->pixel_size = self->options.channels * self->options.depth / 8;
    return HEXR_OK;
}

/* The beauty layer leads; the others keep the file's order. */
static hexr_status order_layers(hx_contact_sheet *self, hexr_error *error)
{
    hexr_layer beauty;
    HX_TRY(hx_choose_layer(self->reader, self->layers, NULL, &beauty, error));
    hexr_layer *items = self->layers.items;
    size_t at = 0;
    while (items[at].part != beauty.part || items[at].channels[0] != beauty.channels[0]) {
        at++;
    }
    memmove(items + 1, items, at * sizeof *items);
    items[0] = beauty;
    return HEXR_OK;
}

hexr_status hx_contact_sheet_open(hexr_reader *reader, const hexr_tonemap_options *options,
                                  hexr_tonemap_report *report, hx_contact_sheet **sheet,
                                  hexr_error *error)
{
    const hexr_context *context = hexr_reader_context(reader);
    hx_contact_sheet *self = *sheet = hx_alloc(context, 1, sizeof *self, error);
    if (self == NULL) {
        return HEXR_ERROR_MEMORY;
    }
    *self = (hx_contact_sheet){.reader = reader,
                               .context = context,
                               .options = *options,
                               .report = report,
                               .space_part = UINT32_MAX};
    self->options.channels = options->channels != 0 ? options->channels : 3;
    if (options->background == HEXR_BACKGROUND_NONE) {
        self->options.background = HEXR_BACKGROUND_COLOR;
        memset(self->options.background_color, 0, sizeof self->options.background_color);
    }
    HX_TRY(hx_list_layers(reader, options->part, &self->layers, error));
    HX_TRY(order_layers(self, error));
    hexr_picture *first = NULL;
    HX_TRY(open_picture(self, 0, &first, error));
    report->picture = first->info;
    report->layer_count = (uint32_t)self->layers.count;
    hexr_picture_close(first);
    return lay_out(self, &report->picture, error);
}

void hx_contact_sheet_close(hx_contact_sheet *sheet)
{
    if (sheet != NULL) {
        hx_free(sheet->context, sheet->layers.items);
        hx_free(sheet->context, sheet);
    }
}

static uint8_t *pixel_at(const hx_contact_sheet *self, uint8_t *corner, size_t x, size_t y)
{
    return corner + (ptrdiff_t)y * self->row_stride + x * self->pixel_size;
}

/* A byte repeated is the same grey at either depth. */
static void paint(const hx_contact_sheet *self, uint8_t *corner, size_t width, size_t height,
                  uint8_t grey)
{
    const size_t color_size = 3 * self->options.depth / 8;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++) {
            memset(pixel_at(self, corner, x, y), 0xff, self->pixel_size);
            memset(pixel_at(self, corner, x, y), grey, color_size);
        }
    }
}

static void draw_text(const hx_contact_sheet *self, uint8_t *corner, const char *text)
{
    /* The end of a name is what sets it apart, so a long one loses its start. */
    const size_t room = self->cell_width / HX_GLYPH_ADVANCE;
    const size_t length = strlen(text);
    const size_t scale = length * self->text_scale <= room ? self->text_scale : 1;
    const size_t skipped = length > room ? length - room : 0;
    for (size_t i = 0; i < length - skipped; i++) {
        const char *shown = skipped > 0 && i < 2 ? "." : &text[skipped + i];
        for (uint32_t y = 0; y < HX_GLYPH_HEIGHT; y++) {
            for (uint32_t x = 0; x < HX_GLYPH_WIDTH; x++) {
                if (hx_glyph_covers(*shown, x, y)) {
                    const size_t column = (i * HX_GLYPH_ADVANCE + x) * scale;
                    paint(self, pixel_at(self, corner, column, y * scale), scale, scale, INK);
                }
            }
        }
    }
}

static void draw_label(const hx_contact_sheet *self, uint8_t *cell, const hexr_layer *layer)
{
    const char *part = hexr_header_string(hexr_reader_header(self->reader, layer->part), "name");
    const bool with_part =
        hexr_reader_part_count(self->reader) > 1 && part != NULL && strcmp(part, layer->name) != 0;
    char label[2 * sizeof layer->name];
    snprintf(label, sizeof label, "%.200s%s%s", with_part ? part : "", with_part ? ": " : "",
             layer->name);
    draw_text(self, pixel_at(self, cell, 0, self->cell_height + 2 * self->text_scale), label);
}

static void end_batch(hx_contact_sheet *self)
{
    hx_preview_destroy(&self->preview);
    self->preview = (hx_preview){0};
    for (size_t i = 0; i < self->batch_size; i++) {
        hexr_picture_close(self->batch[i].picture);
    }
    self->batch_size = 0;
}

/* Takes the cells from `first` on, for as long as they can share a preview. */
static hexr_status gather_batch(hx_contact_sheet *self, size_t first, size_t end, hexr_error *error)
{
    for (size_t index = first; index < end && self->batch_size < HX_MOST_SHOWN; index++) {
        hexr_picture *picture = NULL;
        HX_TRY(open_picture(self, index, &picture, error));
        if (index > first && !hx_can_share_preview(self->batch[0].picture, picture)) {
            hexr_picture_close(picture);
            break;
        }
        hx_shown_layer *cell = &self->batch[self->batch_size++];
        HX_TRY(hx_shown_layer_init(cell, picture, &self->options, error));
        cell->auto_exposure &= index == 0;
        cell->pixels =
            pixel_at(self, self->block, GAP + index % self->columns * (self->cell_width + GAP),
                     GAP + index / self->columns % self->block_shelves * self->shelf_height);
        cell->row_stride = self->row_stride;
        if (self->text_scale > 0) {
            draw_label(self, cell->pixels, &self->layers.items[index]);
        }
    }
    return HEXR_OK;
}

static hexr_status draw_batch(hx_contact_sheet *self, size_t first, size_t end, hexr_error *error)
{
    HX_TRY(gather_batch(self, first, end, error));
    hexr_tonemap_options options = self->options;
    double width = 0;
    double height = 0;
    uint64_t size[2];
    (void)hx_preview_window(&self->batch[0].picture->info, &options, &width, &height);
    hx_fit_size(width, height, self->cell_width, self->cell_height, size);
    options.width = (uint32_t)size[0];
    options.height = (uint32_t)size[1];
    hexr_raster format;
    HX_TRY(
        hx_preview_init(&self->preview, self->batch, self->batch_size, &options, &format, error));
    HX_TRY(hx_preview_start(&self->preview, error));
    /* Passes are parts of the beauty layer, and compare only at its exposure. */
    if (first == 0 && format.encoding != HEXR_ENCODING_DATA) {
        self->report->exposure = self->options.exposure = self->batch[0].exposure;
    }
    for (size_t i = 0; i < self->batch_size; i++) {
        self->batch[i].exposure = self->options.exposure;
    }
    HX_TRY(hx_preview_draw(&self->preview, 0, format.height, error));
    for (size_t i = 0; i < self->batch_size; i++) {
        self->report->non_finite_pixels += atomic_load(&self->batch[i].non_finite_pixels);
    }
    return HEXR_OK;
}

uint32_t hx_contact_sheet_band_rows(const hx_contact_sheet *sheet)
{
    return sheet->block_shelves * sheet->shelf_height;
}

hexr_status hx_contact_sheet_draw(void *argument, uint32_t first, uint32_t count, uint8_t *pixels,
                                  ptrdiff_t row_stride, hexr_error *error)
{
    hx_contact_sheet *self = argument;
    self->block = pixels;
    self->row_stride = row_stride;
    paint(self, pixels, self->report->raster.width, count, PAPER);
    const size_t start = (size_t)(first / self->shelf_height) * self->columns;
    const size_t end =
        HX_MIN(start + (size_t)self->block_shelves * self->columns, self->layers.count);
    hexr_status status = HEXR_OK;
    for (size_t next = start; next < end && status == HEXR_OK;) {
        status = draw_batch(self, next, end, error);
        next += self->batch_size;
        end_batch(self);
    }
    return status;
}
