/* The fields that stand before a chunk's payload. */
#ifndef HX_LEADER_H
#define HX_LEADER_H

#include "exr/geometry.h"

#define HX_LARGEST_LEADER 44

/* A part as its chunks know it. */
typedef struct hx_part_id {
    const hexr_header *header;
    uint32_t number;
    bool multipart;
} hx_part_id;

typedef struct hx_leader {
    uint32_t part;
    /* A tile's column, row and level; or the y of a scanline chunk, and zeros. */
    int32_t place[4];
    uint64_t data_size;
    uint64_t table_size, raw_size; /* deep only: the sample table comes before the data */
} hx_leader;

size_t hx_leader_size(const hx_part_id *part);

/* The leader of a chunk, with no sizes yet. */
hx_leader hx_leader_of(const hx_part_id *part, const hx_chunk *chunk);

/* Both take hx_leader_size() bytes. */
hx_leader hx_leader_decode(const hx_part_id *part, const uint8_t *bytes);
void hx_leader_encode(const hx_part_id *part, const hx_leader *leader, uint8_t *bytes);

/* Finds the chunk that a leader claims to be; false if the part has none such. */
bool hx_leader_locate(const hx_part_id *part, const hx_leader *leader, hx_chunk *chunk);

/* Fails unless the leader is this chunk's, and its sizes are possible. */
hexr_status hx_leader_check(const hx_part_id *part, const hx_leader *leader, const hx_chunk *chunk,
                            hexr_error *error);

/* Puts the chunk's place before the message of an error, and returns the status. */
hexr_status hx_blame_chunk(const hx_part_id *part, const hx_chunk *chunk, hexr_status status,
                           hexr_error *error);

#endif
