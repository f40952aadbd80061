package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.InputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ColumnPath;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.MessageColumnIO;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file, each as JSON. */
public final class ParquetRecords implements RecordReader {
  private final String name;
  private final LongConsumer progress;
  private final FileChannel file;
  private final MessageType schema;
  private final MessageColumnIO columns;
  private final Iterator<BlockMetaData> groups;
  private org.apache.parquet.io.@Nullable RecordReader<Group> rows;
  private long leftInGroup;
  private long count;

  /** {@code progress} receives the number of bytes of each read. */
  public ParquetRecords(Path path, String name, LongConsumer progress) {
    this.name = name;
    this.progress = progress;
    try (ParquetFileReader reader = ParquetFileReader.open(new LocalInputFile(path))) {
      ParquetMetadata footer = reader.getFooter();
      schema = footer.getFileMetaData().getSchema();
      columns = new ColumnIOFactory(footer.getFileMetaData().getCreatedBy()).getColumnIO(schema);
      groups = footer.getBlocks().iterator();
      file = FileChannel.open(path);
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          name,
          "its Parquet footer cannot be read: the file is cut short, damaged, encrypted or not Parquet");
    }
  }

  @Override
  public @Nullable FileRecord next() {
    String location = RecordReader.location(name, count + 1);
    try {
      while (leftInGroup <= 0 || rows == null) {
        if (!groups.hasNext()) {
          return null;
        }
        BlockMetaData group = groups.next();
        leftInGroup = rowCount(group);
        rows =
            leftInGroup == 0
                ? null
                : columns.getRecordReader(pages(group), new GroupRecordConverter(schema));
      }
      leftInGroup--;
      count++;
      return new FileRecord.Json(location, ParquetJson.write(rows.read()));
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) { // Corrupt data throws many types.
      throw CompressionCodecs.failure("Parquet", location, e);
    } catch (OutOfMemoryError e) { // Its decoders allocate whatever count a page states.
      throw new InputException(
          location,
          "the Parquet data is damaged, or a page needs a larger heap (-Xmx in JAVA_OPTS)");
    }
  }

  /** Validates the count: the library reads that many rows, and silently drops any others. */
  private long rowCount(BlockMetaData group) throws IOException {
    long declared = group.getRowCount();
    boolean agree = declared == 0 || (declared > 0 && !schema.getColumns().isEmpty());
    for (ColumnChunkMetaData chunk : group.getColumns()) {
      boolean repeats = schema.getMaxRepetitionLevel(chunk.getPath().toArray()) > 0;
      agree &= repeats ? chunk.getValueCount() >= declared : chunk.getValueCount() == declared;
    }
    if (!agree) {
      throw new IOException("a row group counts " + declared + " rows, and its columns do not");
    }
    return declared;
  }

  private PageReadStore pages(BlockMetaData group) {
    Map<ColumnPath, ColumnChunkMetaData> chunks = new HashMap<>();
    group.getColumns().forEach(chunk -> chunks.put(chunk.getPath(), chunk));
    return new PageReadStore() {
      @Override
      public PageReader getPageReader(ColumnDescriptor column) {
        ColumnChunkMetaData chunk =
            Objects.requireNonNull(
                chunks.get(ColumnPath.get(column.getPath())), "a column is missing");
        return new ParquetPages(file, chunk, name, progress);
      }

      @Override
      public long getRowCount() {
        return group.getRowCount();
      }
    };
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
