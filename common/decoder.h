/* The decoders of gzip, xz, bzip2 and zstd behind one interface. A file may hold several streams, one after another,
 * and each gets a decoder of its own. */
#ifndef COMMON_DECODER_H
#define COMMON_DECODER_H

#include "common/pool.h"

typedef enum { COMPRESSION_NONE, COMPRESSION_GZIP, COMPRESSION_XZ, COMPRESSION_BZIP2, COMPRESSION_ZSTD } Compression;

enum { COMPRESSION_MAGIC_BYTES = 5 };

/* From the first COMPRESSION_MAGIC_BYTES of a file, or all of a shorter one. */
Compression compression_detect(const uint8_t *head, size_t size);
const char *compression_name(Compression compression);

typedef struct Decoder Decoder;

/* One call of a decoder. `input_size` is 0 only at the end of the file. */
typedef struct {
  const uint8_t *input;
  uint8_t *output;
  uint32_t input_size, output_room;
  uint32_t consumed, produced; /* set by the call */
} DecoderStep;

typedef enum { STREAM_GOES_ON, STREAM_ENDED, STREAM_DAMAGED, STREAM_UNSUPPORTED } StreamState;

/* pool_free releases a decoder. */
Decoder *decoder_create(Pool *pool, Compression compression);
StreamState decoder_run(Decoder *decoder, DecoderStep *step);

#endif
