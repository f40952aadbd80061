package io.gramstream.internal.cli.input.record;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.function.LongConsumer;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.jspecify.annotations.Nullable;

/**
 * The pages of one column in a row group, read as they are needed. Parquet's own reader holds the
 * whole group, which is often the whole file.
 */
final class ParquetPages implements PageReader {
  private record RawPage(PageHeader header, ByteBuffer compressed, long end) {}

  private final FileChannel file;
  private final ColumnChunkMetaData chunk;
  private final String name;
  private final LongConsumer progress;
  private long position;
  private long values;

  ParquetPages(FileChannel file, ColumnChunkMetaData chunk, String name, LongConsumer progress) {
    this.file = file;
    this.chunk = chunk;
    this.name = name;
    this.progress = progress;
    position = chunk.getStartingPos();
  }

  @Override
  public long getTotalValueCount() {
    return chunk.getValueCount();
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    try {
      RawPage page = peek();
      DictionaryPageHeader header = page.header().getDictionary_page_header();
      if (header == null) {
        return null;
      }
      advancePast(page);
      BytesInput entries = decompress(page, 0);
      if (header.getNum_values() > entries.size() * Byte.SIZE) {
        throw new IOException("a dictionary counts more values than it has bits");
      }
      return new DictionaryPage(entries, header.getNum_values(), encoding(header.getEncoding()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public @Nullable DataPage readPage() {
    try {
      while (values < chunk.getValueCount()) {
        RawPage page = peek();
        advancePast(page);
        if (page.header().isSetData_page_header() || page.header().isSetData_page_header_v2()) {
          DataPage data = page.header().isSetData_page_header() ? pageV1(page) : pageV2(page);
          values += data.getValueCount();
          return data;
        }
      }
      return null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DataPage pageV1(RawPage page) throws IOException {
    DataPageHeader header = page.header().getData_page_header();
    return new DataPageV1(
        decompress(page, 0),
        header.getNum_values(),
        page.header().getUncompressed_page_size(),
        null,
        encoding(header.getRepetition_level_encoding()),
        encoding(header.getDefinition_level_encoding()),
        encoding(header.getEncoding()));
  }

  /** In the second version, a page's levels come first and are never compressed. */
  private DataPage pageV2(RawPage page) throws IOException {
    DataPageHeaderV2 header = page.header().getData_page_header_v2();
    int repetitions = header.getRepetition_levels_byte_length();
    int levels = repetitions + header.getDefinition_levels_byte_length();
    int rest = page.compressed().limit() - levels;
    return DataPageV2.uncompressed(
        header.getNum_rows(),
        header.getNum_nulls(),
        header.getNum_values(),
        BytesInput.from(page.compressed().slice(0, repetitions)),
        BytesInput.from(page.compressed().slice(repetitions, levels - repetitions)),
        encoding(header.getEncoding()),
        header.isIs_compressed() && rest > 0
            ? decompress(page, levels)
            : BytesInput.from(page.compressed().slice(levels, rest)),
        null);
  }

  private BytesInput decompress(RawPage page, int from) throws IOException {
    byte[] compressed = new byte[page.compressed().limit() - from];
    page.compressed().get(from, compressed);
    int size = page.header().getUncompressed_page_size() - from;
    return BytesInput.from(
        CompressionCodecs.parquet(chunk.getCodec(), size, name).decompress(compressed));
  }

  private RawPage peek() throws IOException {
    InputStream in = Channels.newInputStream(file.position(position));
    PageHeader header = Util.readPageHeader(in);
    byte[] compressed =
        in.readNBytes(CompressionCodecs.checkedLength(header.getCompressed_page_size()));
    if (header.isSetCrc() && header.getCrc() != CompressionCodecs.checksum(compressed)) {
      throw new IOException("a page's checksum is wrong");
    }
    return new RawPage(header, ByteBuffer.wrap(compressed), file.position());
  }

  private void advancePast(RawPage page) {
    progress.accept(page.end() - position);
    position = page.end();
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
    return Encoding.valueOf(stored.name());
  }
}
