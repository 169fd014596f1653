/* The Huffman encoder's inner loop. */
#include "codec/huffman/emit.h"

#include "base/cpu.h"

/* Writes as many whole groups of words as there are before `end`, and returns where it stopped. */
HX_INLINE const uint16_t *put_groups(hx_huffman_writer *writer, const uint32_t *codes,
                                     const uint16_t *word, const uint16_t *end, ptrdiff_t group)
{
    for (; end - word >= group; word += group) {
        uint64_t joined = 0;
        uint32_t length = 0;
        for (ptrdiff_t i = 0; i < group; i++) {
            const uint32_t code = codes[word[i]];
            joined = joined << hx_code_length(code) | code >> HX_LENGTH_BITS;
            length += hx_code_length(code);
        }
        if (HX_UNLIKELY(length > HX_MOST_BITS_AT_ONCE)) {
            for (ptrdiff_t i = 0; i < group; i++) {
                hx_huffman_put(writer, codes[word[i]] >> HX_LENGTH_BITS,
                               hx_code_length(codes[word[i]]));
            }
        } else {
            hx_huffman_put(writer, joined, length);
        }
    }
    return word;
}

HX_INLINE void put_data(const hx_huffman_text *text, uint8_t *out)
{
    hx_huffman_writer writer = {0};
    writer.at = out;
    const uint32_t *codes = text->codes;
    const uint16_t *word = text->words;
    for (size_t i = 0; i <= text->run_count; i++) {
        const bool last = i == text->run_count;
        const uint16_t *end = text->words + (last ? text->word_count : text->runs[i].at);
        word = put_groups(&writer, codes, word, end, 3);
        word = put_groups(&writer, codes, word, end, 1);
        if (!last) {
            const uint32_t repeats = text->runs[i].repeats;
            hx_huffman_put(&writer, text->run_code >> HX_LENGTH_BITS << HX_RUN_BITS | repeats,
                           hx_code_length(text->run_code) + HX_RUN_BITS);
            word += repeats;
        }
    }
}

void hx_huffman_emit_portable(const hx_huffman_text *text, uint8_t *out)
{
    put_data(text, out);
}

#if HX_X86
/* The same code, with BMI2's cheaper shifts. */
HX_AVX2 void hx_huffman_emit_avx2(const hx_huffman_text *text, uint8_t *out)
{
    put_data(text, out);
}
#endif
