/* Calls zlib, liblzma, libbz2 and libzstd. Each of them verifies the checksums of its format. */
#include "common/decoder.h"

#include <assert.h>
#include <bzlib.h>
#include <lzma.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

struct Decoder {
  Compression compression; /* none, until the library's state has been set up */
  union {
    z_stream gzip;
    lzma_stream xz;
    bz_stream bzip2;
    ZSTD_DCtx *zstd;
  };
};

Compression compression_detect(const uint8_t *head, size_t size) {
  if (size >= 2 && memcmp(head, "\x1f\x8b", 2) == 0) return COMPRESSION_GZIP;
  if (size < COMPRESSION_MAGIC_BYTES) return COMPRESSION_NONE;
  if (memcmp(head, "\xfd\x37zXZ", 5) == 0) return COMPRESSION_XZ;
  /* After "BZh" and the block size comes the mark of a block, or that of the end. */
  if (memcmp(head, "BZh", 3) == 0 && (head[4] == 0x31 || head[4] == 0x17)) return COMPRESSION_BZIP2;
  /* pzstd starts with a skippable frame. */
  if (memcmp(head, "\x28\xb5\x2f\xfd", 4) == 0 || memcmp(head, "\x50\x2a\x4d\x18", 4) == 0) return COMPRESSION_ZSTD;
  return COMPRESSION_NONE;
}

const char *compression_name(Compression compression) {
  static const char *const names[] = {"plain", "gzip", "xz", "bzip2", "zstd"};
  return names[compression];
}

static void release(void *block) {
  Decoder *const decoder = block;
  switch (decoder->compression) {
  case COMPRESSION_NONE: break;
  case COMPRESSION_GZIP: inflateEnd(&decoder->gzip); break;
  case COMPRESSION_XZ: lzma_end(&decoder->xz); break;
  case COMPRESSION_BZIP2: BZ2_bzDecompressEnd(&decoder->bzip2); break;
  case COMPRESSION_ZSTD: ZSTD_freeDCtx(decoder->zstd); break;
  }
}

static void check_memory(bool is_enough) {
  if (!is_enough) fail(STATUS_MEMORY, "out of memory");
}

Decoder *decoder_create(Pool *pool, Compression compression) {
  assert(compression != COMPRESSION_NONE);
  Decoder *const decoder = pool_resource(pool, sizeof *decoder, release);
  if (compression == COMPRESSION_GZIP) {
    check_memory(inflateInit2(&decoder->gzip, 16 + MAX_WBITS) == Z_OK);
  } else if (compression == COMPRESSION_XZ) {
    /* liblzma takes all streams of a file as one, since the format allows padding between them. */
    check_memory(lzma_stream_decoder(&decoder->xz, UINT64_MAX, LZMA_CONCATENATED | LZMA_TELL_UNSUPPORTED_CHECK) ==
                 LZMA_OK);
  } else if (compression == COMPRESSION_BZIP2) {
    check_memory(BZ2_bzDecompressInit(&decoder->bzip2, 0, 0) == BZ_OK);
  } else {
    decoder->zstd = ZSTD_createDCtx();
    check_memory(decoder->zstd != NULL);
    /* By default, libzstd refuses what `zstd --long=28` and above write. */
    ZSTD_DCtx_setParameter(decoder->zstd, ZSTD_d_windowLogMax, ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  decoder->compression = compression;
  return decoder;
}

static StreamState run_gzip(z_stream *stream, DecoderStep *step) {
  stream->next_in = step->input;
  stream->avail_in = step->input_size;
  stream->next_out = step->output;
  stream->avail_out = step->output_room;
  const int status = inflate(stream, Z_NO_FLUSH);
  check_memory(status != Z_MEM_ERROR);
  step->consumed = step->input_size - stream->avail_in;
  step->produced = step->output_room - stream->avail_out;
  return status == Z_STREAM_END ? STREAM_ENDED : status == Z_OK ? STREAM_GOES_ON : STREAM_DAMAGED;
}

static StreamState run_xz(lzma_stream *stream, DecoderStep *step) {
  stream->next_in = step->input;
  stream->avail_in = step->input_size;
  stream->next_out = step->output;
  stream->avail_out = step->output_room;
  const lzma_ret status = lzma_code(stream, step->input_size ? LZMA_RUN : LZMA_FINISH);
  check_memory(status != LZMA_MEM_ERROR);
  step->consumed = step->input_size - (uint32_t)stream->avail_in;
  step->produced = step->output_room - (uint32_t)stream->avail_out;
  if (status == LZMA_OPTIONS_ERROR || status == LZMA_UNSUPPORTED_CHECK) return STREAM_UNSUPPORTED;
  return status == LZMA_STREAM_END ? STREAM_ENDED : status == LZMA_OK ? STREAM_GOES_ON : STREAM_DAMAGED;
}

static StreamState run_bzip2(bz_stream *stream, DecoderStep *step) {
  stream->next_in = (char *)step->input; /* libbz2 only reads it */
  stream->avail_in = step->input_size;
  stream->next_out = (char *)step->output;
  stream->avail_out = step->output_room;
  const int status = BZ2_bzDecompress(stream);
  check_memory(status != BZ_MEM_ERROR);
  step->consumed = step->input_size - stream->avail_in;
  step->produced = step->output_room - stream->avail_out;
  return status == BZ_STREAM_END ? STREAM_ENDED : status == BZ_OK ? STREAM_GOES_ON : STREAM_DAMAGED;
}

static StreamState run_zstd(ZSTD_DCtx *context, DecoderStep *step) {
  ZSTD_inBuffer input = {step->input, step->input_size, 0};
  ZSTD_outBuffer output = {step->output, step->output_room, 0};
  const size_t status = ZSTD_decompressStream(context, &output, &input);
  const ZSTD_ErrorCode error = ZSTD_getErrorCode(status);
  check_memory(error != ZSTD_error_memory_allocation);
  step->consumed = (uint32_t)input.pos;
  step->produced = (uint32_t)output.pos;
  if (error == ZSTD_error_dictionary_wrong) return STREAM_UNSUPPORTED;
  return status == 0 ? STREAM_ENDED : error == ZSTD_error_no_error ? STREAM_GOES_ON : STREAM_DAMAGED;
}

StreamState decoder_run(Decoder *decoder, DecoderStep *step) {
  switch (decoder->compression) {
  case COMPRESSION_GZIP: return run_gzip(&decoder->gzip, step);
  case COMPRESSION_XZ: return run_xz(&decoder->xz, step);
  case COMPRESSION_BZIP2: return run_bzip2(&decoder->bzip2, step);
  default: return run_zstd(decoder->zstd, step);
  }
}
