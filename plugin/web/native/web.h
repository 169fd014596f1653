/* The boundary of the WebAssembly module. JavaScript calls one of its jobs, which pulls its
 * options and input and pushes its result through the js_ functions of src/instance.ts. Sizes that
 * may pass 32 bits cross as doubles. */
#ifndef HEXR_WEB_H
#define HEXR_WEB_H

#include <hexr/hexr.h>

/* The jobs. Each returns NULL, or an error that lasts until the next. */
const hexr_error *web_inspect(void);
const hexr_error *web_decode(void);
const hexr_error *web_tonemap(void);
const hexr_error *web_encode(void);
/* Pushes the error as the result. */
void web_explain(const hexr_error *error);

/* Options. These throw if a value is not as described, which ends the instance. */
double js_number(const char *key, double least, double most, double fallback);
bool js_flag(const char *key);
/* The position of the value among `words`, which stand between spaces; by default 0. */
uint32_t js_word(const char *key, const char *words);
/* A copy of a string or an array that lasts until the job ends, or NULL. `size` may be NULL. */
void *js_bytes(const char *key, size_t *size);
/* Makes options come from an item of a list, if there is one, until js_leave(). */
bool js_enter(const char *key, uint32_t index);
void js_leave(void);

void js_read(double offset, void *bytes, size_t size);
void js_warn(const char *message);

/* Results. Inside a list, keys are NULL. */
void js_begin(const char *key, bool list);
void js_end(void);
void js_put_number(const char *key, double value);
void js_put_flag(const char *key, bool value);
void js_put_text(const char *key, const char *text); /* NULL gives null */
void js_put_bytes(const char *key, const void *bytes, size_t size);
/* Adds the array "data", of "half", "float", "uint" or "byte", for js_store() to fill. */
bool js_put_data(const char *type, double count);
void js_store(double offset, const void *bytes, size_t size);

/* common.c */

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const hexr_status tried = (call);                                                          \
        if (tried != HEXR_OK) {                                                                    \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

hexr_context get_context(void);
/* Pixels that the caller gave. Their type is the default if it gave a file instead. */
hexr_image get_image(void);
/* Opens the input, be it a file or pixels, for the length of a job. */
const hexr_error *with_reader(hexr_status (*job)(hexr_reader *reader, hexr_error *error));
/* js_word() for the names that name(0), name(1) and so on give. */
uint32_t get_named(const char *key, const char *(*name)(uint32_t index));
hexr_status out_of_memory(hexr_error *error);
/* Room for `*rows` rows, which is as many as suit the part and no more than `height`. */
void *new_band(const hexr_header *header, size_t row_size, uint32_t height, uint32_t *rows);
void put_box(const char *key, hexr_box box);
void put_layer(const char *key, const hexr_reader *reader, const hexr_layer *layer);
/* The layer, its windows and its colour space. */
void put_picture(const hexr_reader *reader, const hexr_picture_info *info);

#endif
