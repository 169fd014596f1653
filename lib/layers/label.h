/* What the words of a label say. A label is one dotted component of a name. */
#ifndef HX_LABEL_H
#define HX_LABEL_H

#include "base/names.h"
#include "hexr/picture.h"

/* Colour if it says nothing. With `any_word`, for channels that do not look like colour
 * in the first place, a word counts wherever it stands: "id_car". */
hexr_layer_kind hx_kind_of_label(hx_name label, bool any_word);

/* Whether a file's name, without folder or extension, is a sign of data that needs floats. */
bool hx_file_name_suggests_data(hx_name name);

bool hx_is_cryptomatte_label(hx_name label);

/* Whether a label is one that the finished picture goes by, such as "Combined". */
bool hx_is_beauty_label(hx_name label);

/* What the words of any other label suggest: "AO" is an ingredient of the picture, and
 * "Beauty_denoised" the whole of it. */
typedef enum hx_pass_hint { HX_PASS_INGREDIENT, HX_PASS_UNKNOWN, HX_PASS_WHOLE } hx_pass_hint;
hx_pass_hint hx_pass_hint_of(hx_name label);

#endif
